// The weights of sets of assignments, as factors of a Number.
#pragma once

#include <mutex>
#include <span>
#include <vector>

#include "common/problem.hpp"
#include "nerve/residues.hpp"
#include "nerve/shares.hpp"
#include "nerve/terms.hpp"
#include "nerve/tuning.hpp"

namespace ienerve::nerve {

// A weight. It is `small` if it is a positive integer that fits a limb, and `small` is 0 if not.
struct Factor {
  explicit Factor(const Number& value)
      : value(value),
        small(!value.is_real() || value.radius() != 0 || value.exponent() || value.is_zero() ||
                      value.is_negative() || value.bit_length() > 64
                  ? 0
                  : value.real().magnitude()[0]) {}

  Number value;
  Limb small;
};

// Multiplies a number by many factors. It gathers small ones in a limb first, as each pass over a
// long number is costly.
class Product {
 public:
  // Every small factor is below 2^`bits`.
  Product(Number& number, int bits) : number_(number), per_limb_(64 / bits), room_(per_limb_) {}

  void multiply(const Factor& factor) {
    factors_++;
    if (!factor.small) {
      number_ *= factor.value;
      limb_products_ += 10 + number_.limbs() * factor.value.limbs();
      return;
    }
    gathered_ *= factor.small;
    if (!--room_) finish();
  }

  void finish() {
    if (gathered_ != 1) number_.multiply_by_limb(gathered_);
    limb_products_ += 5 + number_.limbs();
    gathered_ = 1;
    room_ = per_limb_;
  }

  double work() const { return 3.0 * factors_ + limb_products_; }

 private:
  Number& number_;
  const int per_limb_;
  int room_, factors_ = 0;
  std::size_t limb_products_ = 0;
  Limb gathered_ = 1;
};

class Weights {
 public:
  // Both must outlive it.
  Weights(const Problem& problem, const Tuning& tuning);

  // The forms that walks compute in. Either is null if it cannot serve.
  const Shares* shares() const { return shares_.get(); }
  const Residues* residues() const;

  // No set of assignments to the variables of `terms`, or of the problem, weighs more than 2^bits.
  double bits(const Terms& terms) const;
  double bits() const { return uniform() ? variables_ : bits_; }

  bool uniform() const { return by_variable_.empty(); }

  // Multiplies by the weight of the assignments that satisfy `cube`, over the variables of
  // `terms` that are not in `excluded`. An empty span excludes none.
  void scale(Number& number, const Terms& terms, CubeView cube = {},
             std::span<const Word> excluded = {}) const;

  Product product(Number& number) const { return {number, small_bits_}; }

  // The factors for one word of variables, whose indices in the problem are `names`.
  void gather(Product& product, const int* names, Word fixed, Word value, Word free) const {
    for_each_bit(fixed, 0, [&](int bit) {
      product.multiply(by_variable_[names[bit]].of_value[value >> bit & 1]);
    });
    for_each_bit(free, 0, [&](int bit) { product.multiply(by_variable_[names[bit]].either); });
  }

  // The weight of all assignments to the problem's variables that `terms` does not have.
  Number outside(const Terms& terms) const;

  // The work of one `scale`.
  double cost(const Terms& terms) const;

 private:
  struct Variable {
    Factor of_value[2], either;
    double bits;
  };

  const Problem& problem_;
  const Tuning& tuning_;
  int variables_, small_bits_ = 1;
  double bits_ = 0;
  std::vector<Variable> by_variable_;
  std::unique_ptr<const Shares> shares_;
  mutable std::once_flag finding_residues_;
  mutable std::unique_ptr<const Residues> residues_;
};

}  // namespace ienerve::nerve
