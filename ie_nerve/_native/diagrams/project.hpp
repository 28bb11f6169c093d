// Projected counting by elimination over decision diagrams. Hidden variables tie many shown ones
// together, which makes dense tables huge, and leaves the search with components that differ in
// form but not in meaning. A diagram stores such parts once.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "common/problem.hpp"

namespace ienerve::diagrams {

// None if the budget or the memory ends first. Seeds give different orders of the levels.
std::optional<Number> count_projection(const Problem& problem, std::uint64_t seed, Budget& budget);

}  // namespace ienerve::diagrams
