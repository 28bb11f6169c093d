#include "common/polynomial.hpp"

#include <bit>
#include <functional>

#include "common/interruption.hpp"

namespace ienerve {
namespace {

// With fewer coefficients in a factor, packing costs more than it saves.
constexpr std::size_t kLeastPacked = 8;
// Up to so many free variables are added one by one, by Pascal's rule.
constexpr std::size_t kMostByPascal = 32;

// The bits of the longest coefficient, or 0 unless all are whole and not negative.
std::size_t natural_bits(const Polynomial& polynomial) {
  std::size_t bits = 1;
  for (const Number& each : polynomial.coefficients) {
    if (!each.is_integer() || each.is_negative()) return 0;
    bits = std::max(bits, each.bit_length());
  }
  return bits;
}

// Its value at x = 2^(64 limbs).
Integer packed(const Polynomial& polynomial, std::size_t limbs) {
  std::vector<Limb> digits(limbs * polynomial.coefficients.size());
  for (std::size_t power = 0; const Number& each : polynomial.coefficients)
    std::ranges::copy(each.real().magnitude(), digits.begin() + limbs * power++);
  return {digits, false};
}

// Kronecker's substitution: one long product holds all coefficients, so many limbs apart.
void multiply_packed(const Polynomial& left, const Polynomial& right, std::size_t limbs,
                     Polynomial& result) {
  const Integer whole = packed(left, limbs) * packed(right, limbs);
  std::span<const Limb> digits = whole.magnitude();
  for (Number& each : result.coefficients) {
    const std::span<const Limb> own = digits.first(std::min(limbs, digits.size()));
    each = Integer(own, false);
    digits = digits.subspan(own.size());
  }
}

}  // namespace

Polynomial Polynomial::binomials(std::size_t exponent, std::uint32_t precision) {
  Polynomial result(1);
  if (exponent > kMostByPascal) {
    result = binomials(exponent / 2, precision);
    result = product(result, result, precision);
    exponent %= 2;
  }
  result.add_free(exponent, precision);
  return result;
}

void Polynomial::add(const Polynomial& other, std::uint32_t precision) {
  if (other.coefficients.empty()) return;
  if (coefficients.empty()) lowest = other.lowest;
  if (other.lowest < lowest)
    coefficients.insert(coefficients.begin(), std::exchange(lowest, other.lowest) - other.lowest,
                        0);
  std::size_t place = other.lowest - lowest;
  coefficients.resize(std::max(coefficients.size(), place + other.coefficients.size()));
  for (const Number& each : other.coefficients) (coefficients[place++] += each).shorten(precision);
}

void Polynomial::scale(const Number& factor, std::uint32_t precision) {
  if (factor.is_one()) return;
  for (Number& each : coefficients) (each *= factor).shorten(precision);
}

void Polynomial::add_free(std::size_t exponent, std::uint32_t precision) {
  if (exponent > kMostByPascal) {
    *this = product(*this, binomials(exponent, precision), precision);
    return;
  }
  for (; exponent && !coefficients.empty(); exponent--) {
    coefficients.emplace_back();
    for (std::size_t place = coefficients.size() - 1; place; place--)
      (coefficients[place] += coefficients[place - 1]).shorten(precision);
  }
}

std::size_t Polynomial::bytes() const {
  std::size_t sum = sizeof(Number) * coefficients.capacity();
  for (const Number& each : coefficients) sum += 24 + 8 * each.limbs();
  return sum;
}

Polynomial product(const Polynomial& left, const Polynomial& right, std::uint32_t precision) {
  Polynomial result;
  const std::size_t shorter = std::min(left.coefficients.size(), right.coefficients.size());
  if (!shorter) return result;
  result.lowest = left.lowest + right.lowest;
  result.coefficients.resize(left.coefficients.size() + right.coefficients.size() - 1);
  const std::size_t left_bits = natural_bits(left), right_bits = natural_bits(right);
  const std::size_t limbs = (left_bits + right_bits + std::bit_width(shorter) + 63) / 64;
  // Packing pads each coefficient to the length of a product, which is a waste if it is far
  // shorter.
  const bool is_even = 8 * (std::min(left_bits, right_bits) / 64 + 1) >= limbs;
  if (shorter >= kLeastPacked && left_bits && right_bits && is_even) {
    multiply_packed(left, right, limbs, result);
    for (Number& each : result.coefficients) each.shorten(precision);
    return result;
  }
  Number term;
  Steps steps;
  for (std::size_t first = 0; first < left.coefficients.size(); first++) {
    if (left.coefficients[first].is_zero()) continue;
    for (std::size_t place = first; const Number& other : right.coefficients) {
      (term = left.coefficients[first]) *= other;
      (result.coefficients[place++] += term).shorten(precision);
      steps.next();
    }
  }
  return result;
}

Polynomial product_of(std::vector<Polynomial> factors, std::uint32_t precision) {
  if (factors.empty()) return Polynomial(1);
  const auto length = [](const Polynomial& each) { return each.coefficients.size(); };
  std::ranges::make_heap(factors, std::greater(), length);
  while (factors.size() > 1) {
    std::ranges::pop_heap(factors, std::greater(), length);
    const Polynomial shortest = std::move(factors.back());
    factors.pop_back();
    std::ranges::pop_heap(factors, std::greater(), length);
    factors.back() = product(shortest, factors.back(), precision);
    std::ranges::push_heap(factors, std::greater(), length);
  }
  return std::move(factors[0]);
}

}  // namespace ienerve
