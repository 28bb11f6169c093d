// Simplification that keeps the count, in near-linear time and without recursion.
#pragma once

#include "simplify/cnf.hpp"

namespace ienerve {

void propagate_units(Cnf& cnf);

// Replaces literals that imply each other through binary clauses by one of them. True if any did.
bool merge_equivalent_literals(Cnf& cnf);

// Drops duplicate clauses, and as many subsumed ones as a linear amount of work finds.
void remove_subsumed_clauses(Cnf& cnf);

// All of the above.
void simplify(Cnf& cnf);

// The parts that share no variable, each numbered from 1. Free variables become factors.
std::vector<Problem> split_into_components(Cnf& cnf);

}  // namespace ienerve
