// Dense tables of real balls, whose midpoints are pairs of doubles.
//
// A single double would not do: its errors add up over all variables, and pass 12 digits at about a
// thousand. The exponent is shared, so an entry far below the largest of its table is all radius.
#pragma once

#include "common/big_block.hpp"
#include "common/control.hpp"
#include "tables/product.hpp"

namespace ienerve::tables {

// An entry is within `radius` of `high + low`, all times 2^exponent. Each of the three is a plane.
struct RoundedTable {
  static constexpr std::uint32_t kPrecision = 64;  // The most that it is good for.
  static constexpr Demand kDemand{24, 4};

  explicit RoundedTable(Scope scope);
  RoundedTable(Scope scope, std::span<const Number> palette, std::span<const std::uint32_t> codes);

  std::size_t size() const { return block.size() / 3; }
  double* planes() const { return reinterpret_cast<double*>(block.data()); }
  std::size_t bytes() const { return 8 * block.size(); }
  Number entry(std::size_t index) const;

  Scope scope;
  BigBlock block;
  std::int64_t exponent = 0;
  double largest = 0;  // Of |high| + radius.
};

inline Demand demand(const Product<RoundedTable>&) { return RoundedTable::kDemand; }
RoundedTable multiply(const Product<RoundedTable>& product, Control& control);

}  // namespace ienerve::tables
