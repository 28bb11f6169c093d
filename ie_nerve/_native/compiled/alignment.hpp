// Keeps the whole numbers short in which a circuit with decimal weights is evaluated.
//
// To make both weights of a variable whole multiplies every model by their denominator. In a
// Bayesian network nearly all literals of a model weigh 1, and the numbers would be a hundred times
// too long. So each literal has its own decimal places instead. A product adds those up, and a term
// with fewer than its gate is multiplied by a power of ten, as in any sum of decimals.
#pragma once

#include "compiled/circuit.hpp"

namespace ienerve::compiled {

struct Aligned {
  // It has a further variable for each of the `shifts`, whose positive literal must weigh ten to
  // that power. Those are not in every model.
  Circuit circuit{0};
  std::vector<std::int64_t> shifts;
  std::int64_t places = 0;  // Of the count.
};

// From the places of each literal.
Aligned aligned(const Circuit& circuit, std::span<const std::uint32_t> places);

}  // namespace ienerve::compiled
