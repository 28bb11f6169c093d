// Compares the weights of models exactly, and seldom multiplies them.
//
// The lighter literal of a variable *costs* the ratio of the two weights, so the heaviest model is
// the cheapest. Sums of fixed-point logarithms settle every comparison but a near tie. There the
// costs that both sides have are cancelled, and only the rest is multiplied out.
#pragma once

#include "common/literal.hpp"

namespace ienerve::compiled {

// A product of costs: each distinct one by its number, in ascending order, with its exponent.
using Powers = std::vector<std::pair<std::uint32_t, std::int32_t>>;

// Sorts them, and adds up the exponents of each cost.
void collect(Powers& powers);
Powers quotient(Powers dividend, const Powers& divisor);

class Costs {
 public:
  static constexpr std::uint32_t kFree = ~0u;

  // There is a pair of whole weights above 0 for each variable, or none at all.
  Costs(Variable variables, std::span<const std::pair<Number, Number>> weights);

  std::uint32_t number_of(Literal literal) const { return numbers_[literal]; }
  std::int64_t logarithm(Literal literal) const {
    return numbers_[literal] == kFree ? 0 : logarithms_[numbers_[literal]];
  }

  // The most by which a sum of logarithms is off, if it has each variable at most once. With 0,
  // such sums are in the exact order of their products.
  std::int64_t error() const { return error_; }

  // Its numerator and denominator.
  std::pair<Integer, Integer> value(const Powers& powers) const;
  bool is_less(const Powers& left, const Powers& right) const;

 private:
  std::vector<std::uint32_t> numbers_;
  std::vector<std::pair<Integer, Integer>> ratios_;  // The heavier weight, and the lighter.
  std::vector<std::int64_t> logarithms_;
  std::int64_t error_ = 0;
};

}  // namespace ienerve::compiled
