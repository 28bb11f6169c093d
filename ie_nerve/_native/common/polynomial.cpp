#include "common/polynomial.hpp"

#include <bit>
#include <functional>
#include <memory>
#include <unordered_map>

#include "common/interruption.hpp"
#include "common/simd.hpp"

namespace ienerve {
namespace {

// With fewer steps for each coefficient, packing costs more than it saves.
constexpr std::size_t kLeastPacked = 3;
// Up to so many free variables are added one by one, by Pascal's rule.
constexpr std::size_t kMostByPascal = 256;
// Of a product of two limbs in a column's sum, where it is 1 in a row's.
constexpr double kColumnWork = 0.5;

// The bits of the longest coefficient, or 0 unless all are whole and not negative.
std::size_t natural_bits(const Polynomial& polynomial) {
  std::size_t bits = 1;
  for (const Number& each : polynomial.coefficients) {
    if (!each.is_integer() || each.is_negative()) return 0;
    bits = std::max(bits, each.bit_length());
  }
  return bits;
}

// Kronecker's substitution: one long number holds all coefficients, `stride` limbs apart. It is the
// polynomial's value at a power of two so large that no carry passes from one to the next.
std::vector<Limb> packed(const Polynomial& polynomial, std::size_t stride) {
  std::vector<Limb> digits(stride * polynomial.coefficients.size());
  for (std::size_t power = 0; const Number& each : polynomial.coefficients)
    std::ranges::copy(each.real().magnitude(), digits.begin() + stride * power++);
  return digits;
}

void unpack(std::span<const Limb> digits, std::size_t stride, Polynomial& target,
            std::uint32_t precision) {
  Integer whole;
  for (Number& each : target.coefficients) {
    const std::span<const Limb> own = digits.first(std::min(stride, digits.size()));
    whole.assign(own, false);
    (each = whole).shorten(precision);
    digits = digits.subspan(own.size());
  }
}

// Packed, the shorter factor is mostly padding. The schoolbook's method can skip that. It goes by
// columns, so that each sum stays in registers.
std::vector<Limb> packed_product(const Polynomial& longer, const Polynomial& shorter,
                                 std::size_t stride) {
  struct Row {
    std::size_t start;
    Limb factor;
  };
  const std::vector<Limb> digits = packed(longer, stride);
  const std::size_t padded = stride * shorter.coefficients.size();
  std::vector<Row> rows;
  for (std::size_t power = 0; const Number& each : shorter.coefficients)
    for (std::size_t start = stride * power++; const Limb factor : each.real().magnitude())
      rows.push_back({start++, factor});
  if (multiplication_work(digits.size(), padded) < kColumnWork * rows.size() * digits.size()) {
    const Integer whole = Integer(digits, false) * Integer(packed(shorter, stride), false);
    return {whole.magnitude().begin(), whole.magnitude().end()};
  }
  std::vector<Limb> product(digits.size() + padded);
  auto first = rows.cbegin(), last = first;
  DoubleLimb sum = 0;
  Steps steps;
  for (std::size_t column = 0; column < product.size(); column++, steps.next()) {
    if (last != rows.end() && last->start == column) last++;
    if (first != last && first->start + digits.size() == column) first++;
    Limb overflow = 0;
    for (const Row& row : std::span(first, last)) {
      const DoubleLimb term = DoubleLimb{digits[column - row.start]} * row.factor;
      overflow += __builtin_add_overflow(sum, term, &sum);
    }
    product[column] = sum;
    sum = sum >> 64 | DoubleLimb{overflow} << 64;
  }
  return product;
}

// Pascal's rule on digits of 32 bits in words of 64, so that many passes need no carry.
void add_free_packed(std::vector<Limb>& digits, std::size_t stride, std::size_t exponent) {
  constexpr std::size_t kPasses = 31;
  std::vector<Limb> halves(2 * (digits.size() + stride * exponent)), next(halves.size());
  for (std::size_t at = 0; at < digits.size(); at++)
    halves[2 * at] = std::uint32_t(digits[at]), halves[2 * at + 1] = digits[at] >> 32;
  for (std::size_t pass = 1, used = 2 * digits.size(); pass <= exponent; pass++) {
    used += 2 * stride;
    std::copy_n(halves.begin(), 2 * stride, next.begin());
    std::transform(&halves[2 * stride], halves.data() + used, halves.data(), &next[2 * stride],
                   std::plus());
    halves.swap(next);
    if (pass % kPasses && pass < exponent) continue;
    Limb carry = 0;
    for (Limb& each : std::span(halves).first(used))
      carry += each, each = std::uint32_t(carry), carry >>= 32;
    interruption_point();
  }
  digits.resize(halves.size() / 2);
  for (std::size_t at = 0; at < digits.size(); at++)
    digits[at] = halves[2 * at] | halves[2 * at + 1] << 32;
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
  if (coefficients.empty()) return;
  if (exponent > kMostByPascal) {
    *this = product(*this, binomials(exponent, precision), precision);
    return;
  }
  if (const std::size_t bits = exponent < kLeastPacked ? 0 : natural_bits(*this)) {
    const std::size_t stride = (bits + exponent + 63) / 64;
    std::vector<Limb> digits = packed(*this, stride);
    with_fast_instructions([&] { add_free_packed(digits, stride, exponent); });
    coefficients.resize(coefficients.size() + exponent);
    return unpack(digits, stride, *this, precision);
  }
  for (; exponent; exponent--) {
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
  if (shorter >= kLeastPacked && left_bits && right_bits) {
    const std::size_t stride = (left_bits + right_bits + std::bit_width(shorter) + 63) / 64;
    const bool is_left_longer = left.coefficients.size() > shorter;
    unpack(packed_product(is_left_longer ? left : right, is_left_longer ? right : left, stride),
           stride, result, precision);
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

Polynomial product_of(std::vector<const Polynomial*> factors, std::uint32_t precision) {
  if (factors.size() < 2) return factors.empty() ? Polynomial(1) : *factors[0];
  std::unordered_map<const Polynomial*, std::unique_ptr<Polynomial>> made;
  const auto length = [](const Polynomial* each) { return each->coefficients.size(); };
  const auto take_shortest = [&] {
    std::ranges::pop_heap(factors, std::greater(), length);
    const Polynomial* const shortest = factors.back();
    factors.pop_back();
    return shortest;
  };
  std::ranges::make_heap(factors, std::greater(), length);
  while (factors.size() > 1) {
    const Polynomial* const pair[] = {take_shortest(), take_shortest()};
    auto own = std::make_unique<Polynomial>(product(*pair[0], *pair[1], precision));
    for (const Polynomial* each : pair) made.erase(each);
    factors.push_back(own.get());
    made[factors.back()] = std::move(own);
    std::ranges::push_heap(factors, std::greater(), length);
  }
  return std::move(*made[factors[0]]);
}

}  // namespace ienerve
