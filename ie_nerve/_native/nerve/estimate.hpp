// The cost of a count, predicted by random probes. They are seeded, so it repeats.
#pragma once

#include "common/control.hpp"
#include "common/problem.hpp"
#include "nerve/tuning.hpp"

namespace ienerve::nerve {

// The work of a Count in seconds, or infinity if it is hopeless or `control` stops.
double estimate_seconds(const Problem& problem, const Tuning& tuning, Control& control);

}  // namespace ienerve::nerve
