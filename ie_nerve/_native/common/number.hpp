// What weights and counts are made of. At run time a Number is an exact integer, an exact Gaussian
// integer, or a ball: some value within radius * 2^exponent of (real + imaginary * i) * 2^exponent.
//
// A result is a ball if an operand is, and then holds every value that the operands allow. Its
// midpoint is cut to the larger of their precisions. A product with an exact 0 is an exact 0.
#pragma once

#include <algorithm>
#include <utility>

#include "common/integer.hpp"

namespace ienerve {

// A ball in machine numbers, for kernels that compute in floating point. Its fields must be finite.
struct Scaled {
  double real = 0, imaginary = 0, radius = 0;
  std::int64_t exponent = 0;
};

// Assignment keeps the storage, so a reused Number soon stops allocating.
class Number {
 public:
  // A Number as words in a cache. Its form takes kFormBits.
  struct Stored {
    std::span<const Limb> words;
    unsigned form;
  };
  static constexpr int kFormBits = 2;

  Number() = default;
  Number(std::int64_t value) : real_(value) {}
  Number(Integer value) : real_(std::move(value)) {}
  Number(Integer real, Integer imaginary);
  // These two make balls. The precision is in bits, and at least 64.
  Number(Integer real, Integer imaginary, std::int64_t exponent, double radius,
         std::uint32_t precision);
  Number(const Scaled& value, std::uint32_t precision);

  Number& operator=(std::int64_t value) {
    real_ = value;
    if (!is_integer_) keep_only_real();
    return *this;
  }
  Number& operator=(const Integer& value) {
    real_ = value;
    if (!is_integer_) keep_only_real();
    return *this;
  }

  const Integer& real() const { return real_; }
  const Integer& imaginary() const { return imaginary_; }
  std::int64_t exponent() const { return exponent_; }
  double radius() const { return radius_; }
  std::uint32_t precision() const { return precision_; }  // 0 unless it is a ball.

  Number as_ball(std::uint32_t precision) const {
    return {real_, imaginary_, exponent_, radius_, precision};
  }

  // A ball that holds this one. The larger part of its midpoint is at most 1 in magnitude.
  Scaled scaled() const;

  bool is_integer() const { return is_integer_; }           // Then real() is all there is to it.
  bool is_real() const { return imaginary_.is_zero(); }     // Of the midpoint.
  bool is_negative() const { return real_.is_negative(); }  // Of the midpoint's real part.

  // These three say what is known for certain: a ball with a radius equals nothing, even itself.
  bool is_zero() const { return real_.is_zero() && is_integer_; }
  bool is_one() const { return real_.is_one() && is_real() && !exponent_ && radius_ == 0; }
  bool operator==(const Number& other) const;

  // 0 unless it is certain to be a positive whole number of one limb.
  Limb as_limb() const {
    const bool fits = limbs() == 1 && is_real() && !is_negative() && !exponent_ && radius_ == 0;
    return fits ? real_.magnitude()[0] : 0;
  }

  // The length of the midpoint, which is what arithmetic costs.
  std::size_t limbs() const { return real_.magnitude().size() + imaginary_.magnitude().size(); }
  std::size_t bit_length() const { return std::max(real_.bit_length(), imaginary_.bit_length()); }

  void negate() {
    real_.negate();
    imaginary_.negate();
  }
  Number& operator+=(const Number& other) {
    if (!is_integer_ || !other.is_integer_) return add(other, false);
    real_ += other.real_;
    return *this;
  }
  Number& operator-=(const Number& other) {
    if (!is_integer_ || !other.is_integer_) return add(other, true);
    real_ -= other.real_;
    return *this;
  }
  Number& operator*=(const Number& other) {
    if (!is_integer_ || !other.is_integer_) return multiply(other);
    real_ *= other.real_;
    return *this;
  }
  Number& operator*=(Stored other) {
    if (!is_integer_ || other.form > kNegative) return multiply(other);
    real_.multiply(other.words, other.form == kNegative);
    return *this;
  }
  void multiply_by_limb(Limb factor) { *this *= Stored{{&factor, factor != 0}, kPositive}; }
  Number& operator<<=(std::size_t bits);
  // Makes it a ball of that precision if it is exact and longer. 0 leaves it as it is.
  void shorten(std::uint32_t precision) {
    if (!precision || precision_ || bit_length() <= precision) return;
    precision_ = precision;
    round();
  }

  friend Number operator+(Number left, const Number& right) { return std::move(left += right); }
  friend Number operator-(Number left, const Number& right) { return std::move(left -= right); }
  friend Number operator*(Number left, const Number& right) { return std::move(left *= right); }

  std::size_t stored_words() const { return limbs() + (is_integer_ ? 0 : header_words()); }
  // Writes stored_words() words, and returns their form.
  unsigned store(Limb* words) const;
  void load(Stored stored);

 private:
  enum Form : unsigned { kPositive, kNegative, kShortBall, kAnyNumber };
  struct ShortBall;

  bool is_short() const { return precision_ <= 64 && limbs() <= 1 && is_real(); }
  bool stores_short() const;
  std::size_t header_words() const;
  void keep_only_real();
  void classify();
  Number& add(const Number& other, bool subtracting);
  Number& multiply(const Number& other);
  Number& multiply(Stored other);
  void add_short(ShortBall other);
  void multiply_short(ShortBall other);
  void set_short(DoubleLimb magnitude, bool negative, std::int64_t exponent, double radius);
  void multiply_midpoint(const Number& other);
  void move_to_exponent(std::int64_t exponent);
  void round();

  Integer real_;
  bool is_integer_ = true;
  std::uint32_t precision_ = 0;
  std::int64_t exponent_ = 0;
  double radius_ = 0;
  Integer imaginary_;
};

inline Number power(Number base, std::uint64_t exponent) {
  Number result = 1;
  for (; exponent; exponent /= 2) {
    if (exponent % 2) result *= base;
    if (exponent > 1) base *= Number(base);
  }
  return result;
}

// Multiplies in pairs, since a running product of many numbers takes quadratic time. With a
// precision, the result is a ball of so many bits, and no exact product is built on the way.
inline Number product_of(std::vector<Number> factors, std::uint32_t precision = 0) {
  if (factors.empty()) factors.emplace_back(1);
  if (precision)
    for (Number& each : factors) each = each.as_ball(precision);
  for (std::size_t gap = 1; gap < factors.size(); gap *= 2)
    for (std::size_t first = 0; first + gap < factors.size(); first += 2 * gap)
      factors[first] *= std::exchange(factors[first + gap], Number());
  return std::move(factors[0]);
}

// What a kernel must be able to compute with, to take some numbers.
struct Arithmetic {
  void include(const Number& number) {
    precision = std::max(precision, number.precision());
    is_complex |= !number.is_real();
    is_signed |= is_complex || number.is_negative();
  }

  std::uint32_t precision = 0;  // 0 if the result must be exact.
  bool is_complex = false, is_signed = false;
};

}  // namespace ienerve
