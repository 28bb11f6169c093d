// What a decision-DNNF becomes as a part of a formula: under units and a projection, or as clauses.
#pragma once

#include <optional>

#include "compiled/circuit.hpp"

namespace ienerve::compiled {

// The models with the `assumed` literals, over the `shown` variables in their order. None if it
// still decides on another variable, so that its alternatives could overlap.
std::optional<Circuit> restricted(const Circuit& circuit, const Clause& assumed,
                                  const std::vector<Variable>& shown);

// Packed clauses with the same models, in which variable v is `numbers[v]`. They define further
// variables after `variables`, which is raised to the last of those.
std::vector<std::int32_t> as_clauses(const Circuit& circuit, std::span<const std::int32_t> numbers,
                                     std::int32_t& variables);

}  // namespace ienerve::compiled
