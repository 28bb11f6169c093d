#include "tables/table.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "tables/limbs.hpp"

namespace ienerve::tables {
namespace {

std::size_t most_bits(std::span<const Number> entries) {
  std::size_t bits = 0;
  for (const Number& entry : entries) bits = std::max(bits, entry.bit_length());
  return bits;
}

}  // namespace

Table::Table(Scope variables, std::size_t bits)
    : scope(std::move(variables)), bits(bits), stride(limbs()), block(stride * entries_of(scope)) {}

Table::Table(Scope variables, std::span<const Number> palette, std::span<const std::uint32_t> codes)
    : Table(std::move(variables), most_bits(palette)) {
  std::fill_n(block.data(), block.size(), 0);
  Limb* target = block.data();
  for (const std::uint32_t code : codes) {
    const Number& entry = palette[code];
    if (!entry.is_integer()) throw std::logic_error("a table of integers was given another number");
    std::ranges::copy(entry.real().magnitude(), target);
    if (entry.is_negative()) negate(target, stride);
    target += stride;
  }
}

Number Table::entry(std::size_t index) const {
  std::vector<Limb> entry(block.data() + index * stride, block.data() + (index + 1) * stride);
  const bool negative = sign_of(entry.back());
  if (negative) negate(entry.data(), stride);
  return Integer(entry, negative);
}

std::size_t result_bits(const Product<Table>& product) {
  const auto& [left, right, clauses, scope, fold] = product;
  if (fold == Fold::either) return 1;
  // A factor of one bit is at most 1 in magnitude.
  const std::size_t bits = left.bits + right.bits - (left.bits == 1 || right.bits == 1);
  return bits + std::bit_width(product.terms() - 1);
}

Demand demand(const Product<Table>& product) {
  const double limbs = Table::limbs_for(result_bits(product));
  return {8 * limbs, limbs * (1 + std::min(product.left.limbs(), product.right.limbs()))};
}

}  // namespace ienerve::tables
