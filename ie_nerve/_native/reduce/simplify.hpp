// Simplification that keeps the count, in near-linear time and without recursion.
#pragma once

#include "reduce/cnf.hpp"

namespace ienerve {

void propagate_units(Cnf& cnf);

// Replaces literals that imply each other through binary clauses by one of them. True if any did.
bool merge_equivalent_literals(Cnf& cnf);

// Drops duplicate clauses, and as many subsumed ones as a linear amount of work finds.
void remove_subsumed_clauses(Cnf& cnf);

// All of the above.
void simplify(Cnf& cnf);

// The count is 2^doublings times the factors times the counts of the parts.
struct Components {
  std::size_t doublings = 0;
  std::vector<Number> factors;
  std::vector<Problem> parts;
  std::vector<std::vector<std::int32_t>> numberings;  // For each part, what its variables were.
};

// The parts that share no variable, each numbered from 1. The variables of each of the `links` stay
// together, as those of a clause do. The shown variables that are free become factors, or with
// `lists_free` one more part, which comes last.
Components split_into_components(const Cnf& cnf, const std::vector<Clause>& links, bool lists_free);

}  // namespace ienerve
