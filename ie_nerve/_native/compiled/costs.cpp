#include "compiled/costs.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace ienerve::compiled {
namespace {

// Doubles give the logarithm of a ratio to about 2^-50, so its rounding is all but the only error.
constexpr int kMostFractionBits = 40;
constexpr int kSumBits = 59;

bool is_below(const Integer& left, const Integer& right) { return (left - right).is_negative(); }

}  // namespace

void collect(Powers& powers) {
  std::ranges::sort(powers);
  std::size_t kept = 0;
  for (const auto& [cost, exponent] : powers)
    if (kept && powers[kept - 1].first == cost)
      powers[kept - 1].second += exponent;
    else
      powers[kept++] = {cost, exponent};
  powers.resize(kept);
  std::erase_if(powers, [](const auto& each) { return !each.second; });
}

Powers quotient(Powers dividend, const Powers& divisor) {
  for (const auto& [cost, exponent] : divisor) dividend.emplace_back(cost, -exponent);
  collect(dividend);
  return dividend;
}

Costs::Costs(Variable variables, std::span<const std::pair<Number, Number>> weights)
    : numbers_(2 * std::size_t{variables}, kFree) {
  using Limbs = std::vector<Limb>;
  std::map<std::pair<Limbs, Limbs>, std::uint32_t> known;
  const auto limbs = [](const Integer& e) {
    return Limbs(e.magnitude().begin(), e.magnitude().end());
  };
  double all_bits = 1;
  Steps steps;
  for (Variable variable = 0; variable < weights.size(); variable++, steps.next()) {
    const auto& [when_true, when_false] = weights[variable];
    for (const Number* each : {&when_true, &when_false})
      if (!each->is_integer() || each->is_negative() || each->is_zero())
        throw std::domain_error("costs need whole weights above 0");
    if (when_true == when_false) continue;
    const bool is_true_lighter = is_below(when_true.real(), when_false.real());
    const Integer& heavy = (is_true_lighter ? when_false : when_true).real();
    const Integer& light = (is_true_lighter ? when_true : when_false).real();
    const auto [place, is_new] = known.try_emplace({limbs(heavy), limbs(light)}, ratios_.size());
    if (is_new) ratios_.emplace_back(heavy, light);
    numbers_[positive(variable) + !is_true_lighter] = place->second;
    all_bits += heavy.bit_length() - light.bit_length() + 1;
    error_++;
  }
  if (ratios_.size() < 2) {  // Then it is enough to count the costs.
    logarithms_.assign(ratios_.size(), 1);
    error_ = 0;
    return;
  }
  const int fraction_bits = std::min(kMostFractionBits, kSumBits - 1 - std::ilogb(all_bits));
  if (fraction_bits < 0) throw std::bad_alloc();
  for (const auto& [heavy, light] : ratios_) {
    const std::int64_t whole = heavy.bit_length() - light.bit_length();
    const double rest = heavy.to_double(heavy.bit_length()) / light.to_double(light.bit_length());
    const std::int64_t fraction = std::llround(std::ldexp(std::log2(rest), fraction_bits));
    logarithms_.push_back((whole << fraction_bits) + fraction);
  }
}

std::pair<Integer, Integer> Costs::value(const Powers& powers) const {
  std::vector<Number> above, below;
  for (const auto& [cost, exponent] : powers) {
    (exponent > 0 ? above : below).push_back(power(ratios_[cost].first, std::abs(exponent)));
    (exponent > 0 ? below : above).push_back(power(ratios_[cost].second, std::abs(exponent)));
  }
  return {product_of(std::move(above)).real(), product_of(std::move(below)).real()};
}

bool Costs::is_less(const Powers& left, const Powers& right) const {
  if (left == right) return false;
  const auto [above, below] = value(quotient(left, right));
  return is_below(above, below);
}

}  // namespace ienerve::compiled
