// One pass over a plan: forwards for the count, and back again for the marginals.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "compiled/circuit.hpp"
#include "tables/plan.hpp"

namespace ienerve::tables {

// The signed, weighted count of the models with the `fixed` values, over the network's constants.
// If the plan is for marginals, it comes after those of each shown literal of the problem. None if
// the budget ends. Throws std::bad_alloc rather than pass the control's memory.
std::optional<std::vector<Number>> eliminate(const Plan& plan, const Fixed& fixed, Budget& budget);

// The same for a plan for a circuit, which is over the problem's shown variables.
std::optional<compiled::Circuit> compile(const Plan& plan, Budget& budget);

}  // namespace ienerve::tables
