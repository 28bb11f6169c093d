// Dense tables of signed integers.
#pragma once

#include "common/big_block.hpp"
#include "common/control.hpp"
#include "tables/product.hpp"

namespace ienerve::tables {

// Entries are in two's complement, `stride` limbs apart.
struct Table {
  Table(Scope scope, std::size_t bits);
  // Each code is the place of an entry in the palette.
  Table(Scope scope, std::span<const Number> palette, std::span<const std::uint32_t> codes);

  static std::size_t limbs_for(std::size_t bits) { return bits / 64 + 1; }
  std::size_t limbs() const { return limbs_for(bits); }
  std::size_t bytes() const { return 8 * block.size(); }
  Number entry(std::size_t index) const;

  Scope scope;
  std::size_t bits;  // Every entry's magnitude is below 2^bits.
  std::size_t stride;
  BigBlock block;
};

std::size_t result_bits(const Product<Table>& product);
Demand demand(const Product<Table>& product);

// Large products run on all threads of the control. The result is void if the control stops.
Table multiply(const Product<Table>& product, Control& control);

}  // namespace ienerve::tables
