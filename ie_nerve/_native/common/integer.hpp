// Signed integers of any size, with the few operations that counting needs.
// The magnitude has no leading zero limb, and zero is never negative.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace ienerve {

using Limb = std::uint64_t;
using DoubleLimb = unsigned __int128;

// target[0, size) += source[0, size) * factor. Returns the carry.
inline Limb add_multiple(Limb* target, const Limb* source, std::size_t size, Limb factor) {
  Limb carry = 0;
  for (std::size_t i = 0; i < size; i++) {
    const DoubleLimb sum = DoubleLimb{source[i]} * factor + target[i] + carry;
    target[i] = Limb(sum);
    carry = Limb(sum >> 64);
  }
  return carry;
}

// About the work of the quickest method, in products of two limbs.
double multiplication_work(std::size_t longer_limbs, std::size_t shorter_limbs);

// Assignment keeps the storage, so a reused Integer soon stops allocating.
class Integer {
 public:
  Integer() = default;
  Integer(std::int64_t value) { *this = value; }
  Integer(std::span<const Limb> magnitude, bool negative) { assign(magnitude, negative); }

  Integer& operator=(std::int64_t value) {
    limbs_.clear();
    if (value) limbs_.push_back(value < 0 ? -Limb(value) : Limb(value));
    negative_ = value < 0;
    return *this;
  }
  void assign(std::span<const Limb> magnitude, bool negative);
  void assign(Limb magnitude, bool negative) {
    limbs_.resize(magnitude != 0);
    if (magnitude) limbs_[0] = magnitude;
    negative_ = negative && magnitude;
  }

  std::span<const Limb> magnitude() const { return limbs_; }
  bool is_negative() const { return negative_; }
  bool is_zero() const { return limbs_.empty(); }
  bool is_one() const { return limbs_.size() == 1 && limbs_[0] == 1 && !negative_; }
  std::size_t bit_length() const;
  // This times 2^-shift, off by less than two roundings unless it underflows.
  double to_double(std::int64_t shift) const;
  bool operator==(const Integer&) const = default;

  void negate() { negative_ = !negative_ && !is_zero(); }
  void multiply(std::span<const Limb> magnitude, bool negative);
  Integer& operator+=(const Integer& other) { return add(other, other.negative_); }
  Integer& operator-=(const Integer& other) { return add(other, !other.negative_); }
  Integer& operator*=(const Integer& other) {
    multiply(other.limbs_, other.negative_);
    return *this;
  }
  Integer& operator<<=(std::size_t bits);
  // Divides by 2^bits, towards 0. Returns whether that left a remainder.
  bool drop_bits(std::size_t bits);

  friend Integer operator+(Integer left, const Integer& right) { return std::move(left += right); }
  friend Integer operator-(Integer left, const Integer& right) { return std::move(left -= right); }
  friend Integer operator*(Integer left, const Integer& right) { return std::move(left *= right); }

 private:
  Integer& add(const Integer& other, bool other_negative);
  void trim();

  std::vector<Limb> limbs_;  // Least significant first.
  bool negative_ = false;
};

}  // namespace ienerve
