// The cubes that are worth conditioning a subproblem on.
#pragma once

#include "nerve/terms.hpp"

namespace ienerve::nerve {

// The negations of the terms of one literal. Of two opposite ones, it takes either.
void find_forced_literals(const Terms& terms, Cube& cube);

// The literals that every term has.
void find_common_literals(const Terms& terms, Cube& cube);

// A variable that many terms fix, short ones above all. Returns the share of the terms that do.
double find_busy_variable(const Terms& terms, Cube& cube, std::vector<float>& scores, Meter& meter);

}  // namespace ienerve::nerve
