// Bucket elimination: one pass over a plan.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "tables/plan.hpp"

namespace ienerve::tables {

// The signed, weighted count of the plan's models in which the `fixed` literals hold; none if the
// budget ends. Throws std::bad_alloc rather than pass the control's memory.
std::optional<Number> eliminate(const Plan& plan, const std::vector<Literal>& fixed,
                                Budget& budget);

}  // namespace ienerve::tables
