// Dense tables of any Numbers: slow, but they take complex weights and balls of any precision.
#pragma once

#include "common/control.hpp"
#include "tables/product.hpp"

namespace ienerve::tables {

struct NumberTable {
  NumberTable(Scope scope, std::span<const Number> palette, std::span<const std::uint32_t> codes);

  // For entries of so many limbs, as the product of two such halves.
  static Demand demand_of(double limbs) {
    return {sizeof(Number) + 32 + 8 * limbs, 60 + 4 * limbs + limbs * limbs / 2};
  }
  std::size_t bytes() const { return demand_of(limbs).bytes * entries.size(); }
  const Number& entry(std::size_t index) const { return entries[index]; }

  Scope scope;
  std::vector<Number> entries;
  std::size_t limbs = 0;  // Of the longest entry.
};

inline Demand demand(const Product<NumberTable>& product) {
  const double left = product.left.limbs, right = product.right.limbs;
  return {NumberTable::demand_of(left + right).bytes, 60 + 4 * (left + right) + 2 * left * right};
}
NumberTable multiply(const Product<NumberTable>& product, Control& control);

}  // namespace ienerve::tables
