// A SAT solver for many questions: it takes further clauses and variables at any time.
#pragma once

#include <algorithm>

#include "sat/solver.hpp"

namespace ienerve::sat {

class Oracle : public Solver {
 public:
  explicit Oracle(Variable variables) : Solver(0) { widen(variables); }

  // The clause may repeat a variable, and name new ones.
  void add(Clause clause) {
    std::ranges::sort(clause);
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    if (!clause.empty()) widen(variable_of(clause.back()) + 1);
    const auto are_opposite = [](Literal one, Literal other) { return one == negation(other); };
    if (std::ranges::adjacent_find(clause, are_opposite) == clause.end()) add_clause(clause);
  }

  Verdict ask(std::span<const Literal> assumed, Budget& budget) {
    return solve_assuming(assumed, all_, budget);
  }

  // Of some literals of a model, those that unit propagation does not derive from the earlier ones.
  Clause decisions_among(std::span<const Literal> literals) {
    Clause decisions;
    for (const Literal literal : literals) {
      if (is_assigned(variable_of(literal))) continue;
      decisions.push_back(literal);
      decide(literal);
      if (!propagate()) break;
    }
    backtrack(0);
    return decisions;
  }

 private:
  void widen(Variable variables) {
    if (variables <= all_.size()) return;
    add_variables(variables - all_.size());
    while (all_.size() < variables) all_.push_back(all_.size());
  }

  std::vector<Variable> all_;
};

}  // namespace ienerve::sat
