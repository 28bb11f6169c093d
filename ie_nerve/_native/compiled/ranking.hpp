// The heaviest models of a circuit, in order: evaluation with maximum in place of sum.
#pragma once

#include "common/control.hpp"
#include "compiled/circuit.hpp"
#include "compiled/random.hpp"

namespace ienerve::compiled {

struct Ranking {
  // Each model's weight over that of the first, as a numerator and a denominator.
  std::vector<std::pair<Integer, Integer>> ratios;
  Columns columns{0, 0};
};

// Up to `number` of them. There is a pair of whole weights above 0 for each variable, or none at
// all. It ends early once the control stops, and throws std::bad_alloc rather than pass its memory.
Ranking heaviest_models(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
                        std::size_t number, Control& control);

}  // namespace ienerve::compiled
