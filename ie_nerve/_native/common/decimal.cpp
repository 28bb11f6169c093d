#include "common/decimal.hpp"

#include <cmath>

#include "common/interruption.hpp"

namespace ienerve {
namespace {

Integer magnitude_of(const Integer& number) { return {number.magnitude(), false}; }

bool exceeds(const Integer& one, const Integer& other) {
  static thread_local Integer difference;
  return ((difference = other) -= one).is_negative();
}

std::string text_of(const Digits& digits) {
  constexpr Limb kGroup = 1'000'000'000'000'000'000;
  std::vector<Limb> rest(digits.mantissa.magnitude().begin(), digits.mantissa.magnitude().end());
  std::string text;
  do {
    Limb remainder = 0;
    for (std::size_t place = rest.size(); place--;) {
      const DoubleLimb part = DoubleLimb{remainder} << 64 | rest[place];
      rest[place] = part / kGroup, remainder = part % kGroup;
    }
    if (!rest.empty() && !rest.back()) rest.pop_back();
    text.insert(
        0, rest.empty() ? std::to_string(remainder) : std::to_string(kGroup + remainder).substr(1));
    if (rest.size() > 16) interruption_point();
  } while (!rest.empty());
  if (digits.mantissa.is_negative()) text.insert(0, 1, '-');
  return (text += 'e') += std::to_string(digits.place);
}

}  // namespace

Number power_of_ten(std::int64_t exponent, std::uint32_t precision) {
  if (exponent >= 0) return power({10, 0, 0, 0, precision}, exponent);
  // A tenth is an eighth of four fifths, which is 0.CCC... in hexadecimal.
  const std::vector<Limb> limbs(precision / 64 + 1, 0xCCCCCCCCCCCCCCCC);
  return power({{limbs, false}, 0, -std::int64_t(64 * limbs.size() + 3), 1, precision}, -exponent);
}

DecimalRounding::DecimalRounding(std::uint32_t digits, std::uint32_t precision)
    : digits_(digits), precision_(precision), beyond_(power(10, digits).real()) {}

std::optional<Digits> DecimalRounding::proven(const Number& ball, bool imaginary) {
  const Integer& part = imaginary ? ball.imaginary() : ball.real();
  if (part.is_zero()) return ball.radius() == 0 ? std::optional(Digits{}) : std::nullopt;
  const std::int64_t bits = part.bit_length();
  const double logarithm =
      (std::log2(std::abs(part.to_double(bits))) + (bits + ball.exponent())) * std::log10(2);
  // This guess is never too high, and seldom too low.
  for (std::int64_t place = std::floor(logarithm - 1e-3) - digits_ + 1;; place++) {
    const auto [known, is_new] = powers_.try_emplace(-place);
    if (is_new || known->second.is_zero()) known->second = power_of_ten(-place, precision_);
    Number scaled(magnitude_of(part), 0, ball.exponent(), ball.radius(), precision_);
    scaled *= known->second;

    // From here on, one unit in the last place is 2^shift.
    const std::int64_t shift = std::max<std::int64_t>(1, -scaled.exponent());
    static thread_local Integer middle, radius, unit, mantissa,
        distance;  // They keep their storage.
    middle = scaled.real(), radius = std::int64_t(std::ceil(scaled.radius())), unit = 1;
    middle <<= shift + scaled.exponent();
    radius <<= shift + scaled.exponent();
    unit <<= shift;
    if (!exceeds(middle, radius)) return std::nullopt;
    mantissa = middle;
    const bool is_tie = !mantissa.drop_bits(shift - 1);
    const bool has_half = mantissa.drop_bits(1);
    if (has_half && (!is_tie || (!mantissa.is_zero() && mantissa.magnitude()[0] % 2)))
      mantissa += 1;
    if (!exceeds(beyond_, mantissa)) continue;

    ((distance = mantissa) <<= shift) -= middle;
    if (distance.is_negative()) distance.negate();
    if (exceeds(distance, unit -= radius)) return std::nullopt;
    if (part.is_negative()) mantissa.negate();
    return Digits{mantissa, place, !exceeds(distance, radius)};
  }
}

std::optional<std::string> DecimalRounding::text(const Number& ball) {
  std::optional<Digits> found = proven(ball, false);
  if (found && found->mantissa.is_zero()) found->place = 1 - std::int64_t{digits_};
  return found ? std::optional(text_of(*found)) : std::nullopt;
}

}  // namespace ienerve
