#include "tables/number_table.hpp"

#include "tables/blocks.hpp"

namespace ienerve::tables {

NumberTable::NumberTable(Scope variables, std::span<const Number> palette,
                         std::span<const std::uint32_t> codes)
    : scope(std::move(variables)), entries(entries_of(scope)) {
  for (std::size_t index = 0; index < codes.size(); index++) entries[index] = palette[codes[index]];
  for (const Number& entry : palette) limbs = std::max(limbs, entry.limbs());
}

NumberTable multiply(const Product<NumberTable>& product, Control& control) {
  NumberTable result(product.result_scope(), {}, {});
  const Blocks blocks(product);
  const Operand left(product.left.entries.data(), product.left.scope, 1, blocks);
  const Operand right(product.right.entries.data(), product.right.scope, 1, blocks);
  const auto fill = [&](std::uint64_t first, std::uint64_t last, std::size_t& limbs) {
    Number term;
    for (std::uint64_t number = first; number < last; number++)
      for (std::uint32_t value = 0; value < blocks.terms; value++) {
        const Block block = blocks[number];
        const std::uint64_t source = blocks.digits(block, value), places = blocks.allowed(source);
        for (std::size_t i = 0; i < block.size; i++) {
          if (!(places >> i & 1)) continue;
          const Number& one = left.at(source)[left.offsets[i]];
          const Number& other = right.at(source)[right.offsets[i]];
          if (one.is_zero() || other.is_zero()) continue;
          Number& target = result.entries[block.start + i];
          term = one;
          term *= other;
          if (product.fold == Fold::either)
            target = 1;
          else if (value && product.fold == Fold::subtract)
            target -= term;
          else
            target += term;
          limbs = std::max(limbs, target.limbs());
        }
      }
  };
  result.limbs = std::ranges::max(blocks.fill_all(16, control, std::size_t{0}, fill));
  return result;
}

}  // namespace ienerve::tables
