// The graph whose edges join two literals that a binary clause forbids to be true together.
#pragma once

#include <algorithm>

#include "common/budget.hpp"
#include "common/literal.hpp"

namespace ienerve::exactly_one {

class Exclusions {
 public:
  Exclusions(Variable variables, const std::vector<Clause>& clauses);

  const Clause& of(Literal literal) const { return neighbours_[literal]; }
  bool exclude(Literal one, Literal other) const {
    return std::ranges::binary_search(neighbours_[one], other);
  }
  bool is_clique(const Clause& literals) const;

  // Cliques of three or more literals, found greedily among the variables that are not `taken`.
  // Their variables become taken.
  std::vector<Clause> take_cliques(std::vector<bool>& taken, Budget& budget) const;

 private:
  std::vector<Clause> neighbours_;  // Ascending.
};

}  // namespace ienerve::exactly_one
