// A linear constraint. It mirrors ie_nerve.formula.formula.Cardinality.
#pragma once

#include "common/literal.hpp"

namespace ienerve::bdd {

// The coefficients of the true literals sum to between `least` and `most`. They are positive, their
// total fits 62 bits, and no variable occurs twice.
struct Sum {
  Clause literals;
  std::vector<std::int64_t> coefficients;
  std::int64_t least, most;
};

}  // namespace ienerve::bdd
