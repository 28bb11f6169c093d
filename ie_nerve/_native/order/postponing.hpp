// Cuts a long decomposition into segments. One pass along it would carry ever longer numbers
// through every step; a segment between two cuts has short ones, and meets the long ones once.
#pragma once

#include "order/min_fill.hpp"

namespace ienerve {

// The complete elimination with the marked steps moved, in their order, to its end.
Elimination postponed(const Elimination& elimination, const std::vector<bool>& is_marked,
                      const std::vector<Clause>& clauses);

}  // namespace ienerve
