// The count, and that of the models in which each literal is true, in one pass.
#pragma once

#include <optional>

#include "common/control.hpp"
#include "common/problem.hpp"
#include "nerve/tuning.hpp"

namespace ienerve::nerve {

// The counts of the models with each literal, and last the whole count. With a `precision` of 64
// they are balls where doubles will do. None if the weights of a variable add up to 0, or are known
// too roughly. Throws Stopped, and std::bad_alloc rather than pass the control's memory.
std::optional<std::vector<Number>> marginals(const Problem& problem, std::uint32_t precision,
                                             const Tuning& tuning, Control& control);

}  // namespace ienerve::nerve
