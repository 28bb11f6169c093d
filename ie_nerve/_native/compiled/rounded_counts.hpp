// The weighted counts of a circuit's nodes to 64 bits, where no weight is negative. That is several
// times quicker than balls are.
//
// Nothing cancels, so a relative error only grows by the roundings on the way, and those are
// counted.
#pragma once

#include <optional>

#include "common/control.hpp"
#include "common/number.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::compiled {

// At least mantissa * 2^exponent, and at most (1 + 2^-63)^roundings times that. The mantissa is 0
// only for an exact 0, and otherwise has its highest bit set.
struct Truncated {
  Limb mantissa = 0;
  std::int32_t exponent = 0;
  std::uint32_t roundings = 0;
};

class RoundedCounts {
 public:
  static constexpr std::uint32_t kPrecision = 64;

  // From the values of the leaves. None unless they are whole, not negative, and not enormous. It
  // ends early once the control stops, and is then of no use.
  static std::optional<RoundedCounts> of(const Circuit& circuit,
                                         std::span<const Number* const> leaves, Control& control);

  Number count_of(Node node) const;

  // By how much the root's count grows with the value of each leaf.
  std::vector<Number> slopes(const Circuit& circuit, Control& control) const;

 private:
  std::vector<Truncated> counts_;
};

}  // namespace ienerve::compiled
