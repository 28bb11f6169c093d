// The limbs are the coefficients of two polynomials. One of their product is below 2^128 times the
// length, and the three primes multiply to more than 2^183, so its residues determine it.
#include "common/ntt.hpp"

#include <algorithm>
#include <bit>

#include "common/interruption.hpp"

namespace ienerve {
namespace {

// Montgomery's arithmetic modulo a prime below 2^62. Residues may exceed the prime a few times.
class Field {
 public:
  constexpr Field(Limb prime, Limb generator)
      : prime(prime), generator_(generator), inverse_(prime) {
    for (int step = 0; step < 5; step++) inverse_ *= 2 - prime * inverse_;
  }

  // Their product over 2^64, below twice the prime. The first must be below the prime.
  Limb times(Limb factor, Limb other) const {
    const DoubleLimb product = DoubleLimb{factor} * other;
    return Limb(product >> 64) + prime - Limb(DoubleLimb{Limb(product) * inverse_} * prime >> 64);
  }
  static Limb below(Limb bound, Limb residue) { return std::min(residue, residue - bound); }
  Limb reduced_times(Limb factor, Limb other) const { return below(prime, times(factor, other)); }

  // The factor with which `times` multiplies by this number.
  Limb factor_of(Limb number) const { return (DoubleLimb{number} << 64) % prime; }
  Limb power(Limb factor, Limb exponent) const {
    Limb result = factor_of(1);
    for (; exponent; exponent /= 2, factor = reduced_times(factor, factor))
      if (exponent % 2) result = reduced_times(result, factor);
    return result;
  }
  Limb reciprocal(Limb number) const { return power(factor_of(number), prime - 2); }

  // The cyclic convolution of that size, a power of two. Its residues are reduced.
  std::vector<Limb> convolution(std::span<const Limb> left, std::span<const Limb> right,
                                std::size_t size) const {
    const Limb root = power(factor_of(generator_), (prime - 1) / size);
    const std::vector<Limb> roots = powers_by_block(root, size);
    std::vector<Limb> first = transformed(left, roots, size);
    const std::vector<Limb> second = transformed(right, roots, size);
    for (std::size_t at = 0; at < size; at++)
      first[at] = times(below(prime, below(2 * prime, first[at])), second[at]);
    join(first.data(), size / 2, 0, powers_by_block(power(root, size - 1), size).data());
    const Limb scale = factor_of(reciprocal(size));
    for (Limb& each : first) each = reduced_times(scale, each);
    return first;
  }

  const Limb prime;

 private:
  // The powers of a root of that order, with the bits of their exponents reversed.
  std::vector<Limb> powers_by_block(Limb root, std::size_t size) const {
    std::vector<Limb> powers(size / 2, factor_of(1));
    for (std::size_t known = 1; known < size / 2; known *= 2) {
      const Limb step = power(root, size / 4 / known);
      for (std::size_t at = 0; at < known; at++)
        powers[known + at] = reduced_times(step, powers[at]);
    }
    return powers;
  }

  std::vector<Limb> transformed(std::span<const Limb> limbs, const std::vector<Limb>& roots,
                                std::size_t size) const {
    std::vector<Limb> values(size);
    const Limb one = factor_of(1);
    for (std::size_t at = 0; at < limbs.size(); at++) values[at] = times(one, limbs[at]);
    split(values.data(), size / 2, 0, roots.data());
    return values;
  }

  // A block is a polynomial modulo x^(2 half) - r^2, and becomes those modulo x^half - r and
  // x^half + r. Short blocks go level by level, and long ones depth first, to stay in the cache.
  void split(Limb* values, std::size_t half, std::size_t block, const Limb* roots) const {
    const Field own = *this;
    for (std::size_t blocks = 1; half; half /= 2, blocks *= 2, block *= 2) {
      for (std::size_t each = 0; each < blocks; each++) {
        const Limb root = roots[block + each];
        for (Limb *low = values + 2 * half * each, *const end = low + half; low != end; low++) {
          const Limb kept = below(2 * own.prime, *low), turned = own.times(root, low[half]);
          *low = kept + turned, low[half] = kept - turned + 2 * own.prime;
        }
      }
      if (half <= kCachedHalf) continue;
      interruption_point();
      split(values, half / 2, 2 * block, roots);
      return split(values + half, half / 2, 2 * block + 1, roots);
    }
  }

  // Undoes that, but for a factor of 2 at each level.
  void join(Limb* values, std::size_t top, std::size_t block, const Limb* roots) const {
    const Field own = *this;
    std::size_t half = 1;
    if (top > kCachedHalf) {
      interruption_point();
      join(values, top / 2, 2 * block, roots);
      join(values + top, top / 2, 2 * block + 1, roots);
      half = top;
    }
    for (; half <= top; half *= 2)
      for (std::size_t each = 0, blocks = top / half; each < blocks; each++) {
        const Limb root = roots[block * blocks + each];
        for (Limb *low = values + 2 * half * each, *const end = low + half; low != end; low++) {
          const Limb one = *low, other = low[half];
          *low = below(2 * own.prime, one + other);
          low[half] = own.times(root, one - other + 2 * own.prime);
        }
      }
  }

  static constexpr std::size_t kCachedHalf = 1024;

  const Limb generator_;
  Limb inverse_;  // Of the prime, modulo 2^64.
};

// In ascending order.
constexpr Field kFields[] = {
    {(Limb{27} << 56) + 1, 5}, {(Limb{69} << 55) + 1, 5}, {(Limb{29} << 57) + 1, 3}};

}  // namespace

double ntt_work(std::size_t left_limbs, std::size_t right_limbs) {
  const std::size_t size = std::bit_ceil(left_limbs + right_limbs);
  return 7.0 * size * (std::bit_width(size) + 3);
}

// By Garner's method, a coefficient is a + p (b + q c) for the first two primes p and q.
std::vector<Limb> ntt_product(std::span<const Limb> left, std::span<const Limb> right) {
  const auto& [first, second, third] = kFields;
  const std::size_t limbs = left.size() + right.size(), size = std::bit_ceil(limbs);
  std::vector<Limb> product = first.convolution(left, right, size);
  const std::vector<Limb> by_second = second.convolution(left, right, size);
  const std::vector<Limb> by_third = third.convolution(left, right, size);
  const Limb over_first[] = {second.reciprocal(first.prime), third.reciprocal(first.prime)};
  const Limb over_second = third.reciprocal(second.prime);
  product.resize(limbs);
  DoubleLimb carry = 0;
  for (std::size_t at = 0; at < limbs; at++) {
    const Limb a = product[at];
    const Limb b = second.reduced_times(over_first[0], by_second[at] + second.prime - a);
    const Limb rest = third.times(over_first[1], by_third[at] + third.prime - a);
    const Limb c = third.reduced_times(over_second, rest + third.prime - b);
    const DoubleLimb upper = DoubleLimb{c} * second.prime + b;
    const DoubleLimb low = DoubleLimb{Limb(upper)} * first.prime + a + Limb(carry);
    product[at] = low;
    carry = (carry >> 64) + (low >> 64) + (upper >> 64) * first.prime;
  }
  return product;
}

}  // namespace ienerve
