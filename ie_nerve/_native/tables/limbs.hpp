// Arithmetic on table entries: runs of limbs in two's complement, least significant first.
// Results are taken modulo their length, which is exact because the length is chosen to fit them.
#pragma once

#include <algorithm>
#include <utility>

#include "common/integer.hpp"

namespace ienerve::tables {

// All ones for a limb whose top bit is set, otherwise 0.
inline Limb sign_of(Limb top) { return Limb(std::int64_t(top) >> 63); }

inline void negate(Limb* number, std::size_t size) {
  bool carry = true;
  for (std::size_t i = 0; i < size; i++) {
    number[i] = ~number[i] + carry;
    carry = carry && !number[i];
  }
}

// target -= source, where the source is read as unsigned and may be shorter or longer.
inline void subtract(Limb* target, std::size_t size, const Limb* source, std::size_t source_size) {
  Limb borrow = 0;
  for (std::size_t i = 0; i < size; i++) {
    const DoubleLimb result = DoubleLimb{target[i]} - (i < source_size ? source[i] : 0) - borrow;
    target[i] = Limb(result);
    borrow = Limb(result >> 64) & 1;
  }
}

// target = left * right, where neither factor is longer than the target.
inline void set_product(Limb* target, std::size_t size, const Limb* left, std::size_t left_size,
                        const Limb* right, std::size_t right_size) {
  // Column by column, so that the sum stays in three registers.
  DoubleLimb sum = 0;
  for (std::size_t column = 0; column < size; column++) {
    Limb overflow = 0;
    const std::size_t end = std::min(column + 1, right_size);
#pragma GCC unroll 4
    for (std::size_t i = column < left_size ? 0 : column + 1 - left_size; i < end; i++)
      overflow += __builtin_add_overflow(sum, DoubleLimb{left[column - i]} * right[i], &sum);
    target[column] = Limb(sum);
    sum = sum >> 64 | DoubleLimb{overflow} << 64;
  }

  // Read as unsigned, a negative factor is too large by 2^(64 * its size).
  const bool left_negative = sign_of(left[left_size - 1]);
  const bool right_negative = sign_of(right[right_size - 1]);
  if (left_negative) subtract(target + left_size, size - left_size, right, right_size);
  if (right_negative) subtract(target + right_size, size - right_size, left, left_size);
  if (left_negative && right_negative)
    for (std::size_t i = left_size + right_size; i < size && !++target[i];) i++;
}

// target = first * first_factor + or - second * second_factor, in one pass. All four must be
// non-negative, and the target at least as long as the two numbers.
inline void set_combination(Limb* target, std::size_t size, const Limb* first, Limb first_factor,
                            const Limb* second, Limb second_factor, std::size_t number_size,
                            bool subtracting) {
  // Factors are below 2^63, so two products and a carry fit in a double limb, with a sign too.
  std::size_t i = 0;
  if (subtracting) {
    __int128 carry = 0;
    for (; i < number_size; i++, carry >>= 64)
      target[i] = carry +=
          DoubleLimb{first[i]} * first_factor - DoubleLimb{second[i]} * second_factor;
    for (; i < size; i++, carry >>= 64) target[i] = carry;
  } else {
    DoubleLimb carry = 0;
    for (; i < number_size; i++, carry >>= 64)
      target[i] = carry +=
          DoubleLimb{first[i]} * first_factor + DoubleLimb{second[i]} * second_factor;
    for (; i < size; i++, carry >>= 64) target[i] = carry;
  }
}

// target += source, or target -= source, where both have the same size.
inline void add_signed(Limb* target, const Limb* source, std::size_t size, bool subtracting) {
  const Limb flip = -Limb(subtracting);
  Limb carry = subtracting;
  for (std::size_t i = 0; i < size; i++) {
    const DoubleLimb sum = DoubleLimb{target[i]} + (source[i] ^ flip) + carry;
    target[i] = Limb(sum);
    carry = Limb(sum >> 64);
  }
}

}  // namespace ienerve::tables
