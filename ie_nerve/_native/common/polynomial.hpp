// Polynomials in one variable x, whose coefficients are Numbers.
// With a `precision` other than 0, longer coefficients become balls.
#pragma once

#include "common/number.hpp"

namespace ienerve {

struct Polynomial {
  Polynomial() = default;
  explicit Polynomial(Number constant) : coefficients{std::move(constant)} {}

  // (1 + x)^exponent.
  static Polynomial binomials(std::size_t exponent, std::uint32_t precision);

  void add(const Polynomial& other, std::uint32_t precision);
  void scale(const Number& factor, std::uint32_t precision);
  // Multiplies by (1 + x)^exponent.
  void add_free(std::size_t exponent, std::uint32_t precision);
  std::size_t bytes() const;

  std::size_t lowest = 0;  // The power of x that has the first coefficient.
  std::vector<Number> coefficients;
};

// It multiplies the shortest first.
Polynomial product_of(std::vector<const Polynomial*> factors, std::uint32_t precision);
Polynomial product(const Polynomial& left, const Polynomial& right, std::uint32_t precision);

}  // namespace ienerve
