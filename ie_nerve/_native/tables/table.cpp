#include "tables/table.hpp"

#include <algorithm>

#include "tables/limbs.hpp"

namespace ienerve::tables {
namespace {

std::size_t most_bits(std::span<const Integer> entries) {
  std::size_t bits = 0;
  for (const Integer& entry : entries) bits = std::max(bits, entry.bit_length());
  return bits;
}

}  // namespace

Table::Table(std::vector<Variable> variables, std::size_t bits)
    : scope(std::move(variables)), bits(bits), stride(limbs()), block(stride << scope.size()) {}

Table::Table(std::vector<Variable> variables, std::span<const Integer> entries)
    : Table(std::move(variables), most_bits(entries)) {
  std::fill_n(block.data(), block.size(), 0);
  Limb* target = block.data();
  for (const Integer& entry : entries) {
    std::ranges::copy(entry.magnitude(), target);
    if (entry.is_negative()) negate(target, stride);
    target += stride;
  }
}

Integer Table::first_entry() const {
  std::vector<Limb> entry(block.data(), block.data() + stride);
  const bool negative = sign_of(entry.back());
  if (negative) negate(entry.data(), stride);
  return {entry, negative};
}

std::size_t Product::result_bits() const {
  if (fold == Fold::either) return 1;
  // A factor of one bit is at most 1 in magnitude.
  const std::size_t bits = left.bits + right.bits - (left.bits == 1 || right.bits == 1);
  return bits + (fold != Fold::keep);
}

}  // namespace ienerve::tables
