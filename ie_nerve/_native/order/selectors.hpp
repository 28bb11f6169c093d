// Inclusion-exclusion on one clause at a time: [C holds] = 1 - [all literals of C are false].
// A selector s stands for the choice of the second term. It weighs -1 when true and 1 when false,
// and the binary clauses (-s, -l) for each literal l of C take the place of C and its clique.
#pragma once

#include <algorithm>

#include "common/literal.hpp"

namespace ienerve {

struct Selected {
  Variable variables;  // The problem's own, then the selectors.
  std::vector<Clause> clauses;
};

// Gives a selector to each clause with more than `longest_plain` literals, unless it has a variable
// from `first_hidden` up: a signed sum cannot stand under a projection.
inline Selected with_selectors(const Problem& problem, std::size_t longest_plain,
                               Variable first_hidden) {
  Selected result{Variable(problem.variables), {}};
  for (Clause& clause : unpack(problem.clauses)) {
    if (clause.size() <= longest_plain || variable_of(std::ranges::max(clause)) >= first_hidden) {
      result.clauses.push_back(std::move(clause));
      continue;
    }
    const Variable selector = result.variables++;
    for (const Literal literal : clause)
      result.clauses.push_back({negation(literal), negative(selector)});
  }
  return result;
}

}  // namespace ienerve
