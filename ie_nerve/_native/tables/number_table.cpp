#include "tables/number_table.hpp"

namespace ienerve::tables {

NumberTable::NumberTable(Scope variables, std::span<const Number> given)
    : scope(std::move(variables)), entries(given.begin(), given.end()) {
  entries.resize(std::size_t{1} << scope.size());
  for (const Number& entry : given) limbs = std::max(limbs, entry.limbs());
}

NumberTable multiply(const Product<NumberTable>& product, Control& control) {
  NumberTable result(product.result_scope(), {});
  const Blocks blocks(product);
  const auto operand = [&](const NumberTable& table) {
    return Operand(table.entries.data(), table.scope, 1, product.scope, blocks.low_bits);
  };
  const Operand left = operand(product.left), right = operand(product.right);
  const auto fill = [&](std::uint64_t first, std::uint64_t last, std::size_t& limbs) {
    Number term;
    for (std::uint64_t block = first; block < last; block++)
      for (const int half : {0, 1}) {
        const std::uint64_t source = block + half * blocks.count, places = blocks.allowed(source);
        for (std::size_t i = 0; i < blocks.size; i++) {
          if (!(places >> i & 1)) continue;
          const Number& one = left.at(source)[left.offsets[i]];
          const Number& other = right.at(source)[right.offsets[i]];
          if (one.is_zero() || other.is_zero()) continue;
          Number& target = result.entries[block * blocks.size + i];
          term = one;
          term *= other;
          if (product.fold == Fold::either)
            target = 1;
          else if (half && product.fold == Fold::subtract)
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
