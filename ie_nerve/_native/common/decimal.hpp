// The decimal digits that a ball proves.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "common/number.hpp"

namespace ienerve {

// `mantissa` times 10^place. It may be exact if it lies within the ball.
struct Digits {
  Integer mantissa;
  std::int64_t place = 0;
  bool may_be_exact = true;
};

// A ball around 10^exponent.
Number power_of_ten(std::int64_t exponent, std::uint32_t precision);

class DecimalRounding {
 public:
  DecimalRounding(std::uint32_t digits, std::uint32_t precision);

  // The real or the imaginary part, if it is sure to be off by at most one unit in its last place.
  std::optional<Digits> proven(const Number& ball, bool imaginary);
  // The same for the real part, as Python's Decimal reads it.
  std::optional<std::string> text(const Number& ball);

 private:
  const std::uint32_t digits_, precision_;
  Integer beyond_;                                   // The least mantissa that is too long.
  std::unordered_map<std::int64_t, Number> powers_;  // Marginals meet the same few again and again.
};

}  // namespace ienerve
