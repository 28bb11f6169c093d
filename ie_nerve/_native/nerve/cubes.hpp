// The cubes that are worth conditioning a subproblem on.
#pragma once

#include "nerve/terms.hpp"

namespace ienerve::nerve {

// The negations of the terms of one literal. Of two opposite ones, it takes either.
void find_forced_literals(const Terms& terms, Cube& cube);

// The literals that every term has.
void find_common_literals(const Terms& terms, Cube& cube);

// A variable that many terms fix, short ones above all.
int find_busy_variable(const Terms& terms, Meter& meter);

// How many terms need `variable` to be 0, and to be 1.
std::pair<int, int> count_signs(const Terms& terms, int variable);

}  // namespace ienerve::nerve
