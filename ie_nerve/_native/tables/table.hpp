// Dense tables of signed integers, and the one operation on them.
#pragma once

#include <span>
#include <vector>

#include "common/big_block.hpp"
#include "common/control.hpp"
#include "common/literal.hpp"

namespace ienerve::tables {

// A function of the variables in `scope`, which descends: bit i of an index is scope[i], so the
// lowest variable is the top bit. Entries are in two's complement, `stride` limbs apart.
struct Table {
  Table(std::vector<Variable> scope, std::size_t bits);
  Table(std::vector<Variable> scope, std::span<const Integer> entries);

  static std::size_t limbs_for(std::size_t bits) { return bits / 64 + 1; }
  std::size_t limbs() const { return limbs_for(bits); }
  std::size_t bytes() const { return 8 * block.size(); }
  Integer first_entry() const;

  std::vector<Variable> scope;
  std::size_t bits;  // Every entry's magnitude is below 2^bits.
  std::size_t stride;
  BigBlock block;
};

// What becomes of the lowest variable of a product.
enum class Fold { keep, add, subtract, either };

struct Product {
  const Table& left;
  const Table& right;
  std::span<const Clause> clauses;  // The product is 0 wherever one of them is false.
  std::span<const Variable> scope;  // All variables of the above, descending.
  Fold fold;  // `subtract` is false minus true; `either` is the OR of tables of zeros and ones.

  std::size_t result_variables() const { return scope.size() - (fold != Fold::keep); }
  std::size_t result_bits() const;
};

// Large products run on all threads of the control. The result is void if the control stops.
Table multiply(const Product& product, Control& control);

}  // namespace ienerve::tables
