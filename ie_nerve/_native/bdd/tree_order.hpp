// The levels of a BDD, and an order of elimination, from one tree decomposition.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "common/literal.hpp"

namespace ienerve::bdd {

// Both list the problem's variables, among higher numbers that mean nothing.
struct TreeOrder {
  std::vector<Variable> levels, elimination;
};

// None if the budget ends first.
std::optional<TreeOrder> tree_order(const Problem& problem, std::size_t longest_plain,
                                    std::uint64_t seed, Budget& budget);

}  // namespace ienerve::bdd
