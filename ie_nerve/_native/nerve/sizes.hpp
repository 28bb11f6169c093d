// The numbers of models by size, from one pass over the nerve.
#pragma once

#include <optional>

#include "common/control.hpp"
#include "common/literal.hpp"
#include "common/polynomial.hpp"
#include "nerve/tuning.hpp"

namespace ienerve::nerve {

// The coefficient of x^k is the number of models with k of the `counted` literals, whose variables
// differ. The problem has no weights. None if the control stops. Throws std::bad_alloc rather than
// pass its memory.
std::optional<Polynomial> sizes(const Problem& problem, const Clause& counted, const Tuning& tuning,
                                Control& control);

}  // namespace ienerve::nerve
