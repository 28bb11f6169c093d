// What extends models of a formula's parts to a model of the formula. It mirrors
// ie_nerve.counting.reduce.way_back, which says how.
#pragma once

#include <span>

#include "common/literal.hpp"

namespace ienerve {

struct WayBack {
  // Notes that `witness` must be made true if the clause, which holds it, fails.
  void push(Literal witness, std::span<const Literal> clause) {
    stack.push_back(to_dimacs(witness));
    for (const Literal literal : clause)
      if (literal != witness) stack.push_back(to_dimacs(literal));
    stack.push_back(0);
  }

  std::vector<std::int32_t> stack;                    // Packed clauses, the witness first.
  std::vector<std::vector<std::int32_t>> numberings;  // For each part, what its variables were.
  std::vector<std::int32_t> free;
};

}  // namespace ienerve
