// The one operation on tables.
//
// A table is a function of the variables in its scope. An index is a number in mixed radix, whose
// lowest digit is the value of scope[0]. A product can sum out the last of its scope. Going
// forwards, scopes descend, so that is the lowest variable.
#pragma once

#include <compare>
#include <span>
#include <vector>

#include "common/literal.hpp"

namespace ienerve::tables {

// A variable and the number of its values. With two, 0 is false and 1 is true.
struct Axis {
  Variable variable;
  std::uint32_t size;
  auto operator<=>(const Axis&) const = default;
};

using Scope = std::vector<Axis>;

// As a double it cannot overflow, which matters for a table that is yet to be allowed.
template <class Count = std::size_t>
Count entries_of(std::span<const Axis> scope) {
  Count entries = 1;
  for (const Axis axis : scope) entries *= axis.size;
  return entries;
}

// What becomes of the last variable of a product.
enum class Fold { keep, add, subtract, either };

template <class Table>
struct Product {
  const Table& left;
  const Table& right;
  // The product is 0 wherever one of them is false. Their variables have two values.
  std::span<const Clause> clauses;
  std::span<const Axis> scope;  // All variables of the above, in any order.
  Fold fold;  // `subtract` is false minus true; `either` is the OR of tables of zeros and ones.

  std::span<const Axis> result_axes() const {
    return scope.first(scope.size() - (fold != Fold::keep));
  }
  Scope result_scope() const { return {result_axes().begin(), result_axes().end()}; }
  // How many terms each entry of the result sums.
  std::uint32_t terms() const { return fold == Fold::keep ? 1 : scope.back().size; }
};

// What one entry of a product takes, if it sums at most two terms.
struct Demand {
  double bytes, nanoseconds;
};

}  // namespace ienerve::tables
