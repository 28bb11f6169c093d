// The counts of a circuit's models by size: evaluation with polynomials in place of numbers.
#pragma once

#include "common/control.hpp"
#include "common/polynomial.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::compiled {

// A literal weighs its weight times x to its degree. There are weights as for a Valuation, and a
// degree for each literal. It ends early once the control stops, and throws std::bad_alloc rather
// than pass its memory.
Polynomial counts_by_size(const Circuit& circuit,
                          std::span<const std::pair<Number, Number>> weights,
                          std::span<const std::uint32_t> degrees, std::uint32_t precision,
                          Control& control);

}  // namespace ienerve::compiled
