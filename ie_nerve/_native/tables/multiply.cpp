// The product of two tables of integers. Tables of single limbs take a vectorised path.
#include "common/simd.hpp"
#include "tables/limbs.hpp"
#include "tables/table.hpp"

namespace ienerve::tables {
namespace {

struct Factor : Operand<Limb> {
  Factor(const Table& table, std::span<const Variable> scope, std::size_t low_bits)
      : Operand(table.block.data(), table.scope, table.stride, scope, low_bits), table(table) {}

  const Table& table;
};

class Multiplication {
 public:
  Multiplication(const Product<Table>& product, const Blocks& blocks, Table& result)
      : fold_(product.fold),
        result_(result),
        blocks_(blocks),
        long_(product.left.bits >= product.right.bits ? product.left : product.right, product.scope,
              blocks.low_bits),
        short_(product.left.bits >= product.right.bits ? product.right : product.left,
               product.scope, blocks.low_bits) {}

  // Fills some blocks, and ORs the magnitudes of their entries (less 1 if negative) into `seen`.
  void fill(std::uint64_t first, std::uint64_t last, std::vector<Limb>& seen) const {
    with_fast_instructions([&] {
      switch (result_.stride) {
        case 1:
          return fill_single_limbs(first, last, seen[0]);
        case 2:
          return fill_limbs(first, last, seen, std::integral_constant<std::size_t, 2>());
        case 3:
          return fill_limbs(first, last, seen, std::integral_constant<std::size_t, 3>());
        default:
          return fill_limbs(first, last, seen, result_.stride);
      }
    });
  }

 private:
  void fill_single_limbs(std::uint64_t first, std::uint64_t last, Limb& seen) const {
    Gathered<Limb> gathered[2][2];
    const std::size_t size = blocks_.size;
    Limb magnitudes = 0;
    for (std::uint64_t block = first; block < last; block++) {
      Limb* __restrict const target = result_.block.data() + block * size;
      std::fill_n(target, size, 0);
      for (const int half : {0, 1}) {
        const std::uint64_t source = block + half * blocks_.count, places = blocks_.allowed(source);
        if (!places) continue;
        const Limb* const left = gathered[half][0].of(long_, long_.at(source), size);
        const Limb* const right = gathered[half][1].of(short_, short_.at(source), size);
        const Limb flip = -Limb(half && fold_ == Fold::subtract);
        for (std::size_t i = 0; i < size; i++)
          target[i] += ((left[i] * right[i] & -(places >> i & 1)) ^ flip) - flip;
      }
      if (fold_ == Fold::either)
        for (std::size_t i = 0; i < size; i++) target[i] = target[i] != 0;
      for (std::size_t i = 0; i < size; i++) magnitudes |= target[i] ^ sign_of(target[i]);
    }
    seen |= magnitudes;
  }

  template <class Size>
  void fill_limbs(std::uint64_t first, std::uint64_t last, std::vector<Limb>& seen,
                  Size size) const {
    const std::size_t long_size = std::min<std::size_t>(long_.table.limbs(), size);
    const std::size_t short_size = std::min<std::size_t>(short_.table.limbs(), size);
    const bool subtracting = fold_ == Fold::subtract;
    std::vector<Limb> addend(size);
    Limb seen_top[2] = {};
    for (std::uint64_t block = first; block < last; block++) {
      const std::uint64_t places[] = {blocks_.allowed(block),
                                      blocks_.allowed(block + blocks_.count)};
      const std::uint64_t upper = places[1] ? block + blocks_.count : block;
      const Limb* const long_starts[] = {long_.at(block), long_.at(upper)};
      const Limb* const short_starts[] = {short_.at(block), short_.at(upper)};
      Limb* target = result_.block.data() + block * blocks_.size * size;
      for (std::size_t i = 0; i < blocks_.size; i++, target += size) {
        const Limb* const left[] = {long_starts[0] + long_.offsets[i],
                                    long_starts[1] + long_.offsets[i]};
        const Limb* const right[] = {short_starts[0] + short_.offsets[i],
                                     short_starts[1] + short_.offsets[i]};
        const Limb keep[] = {-(places[0] >> i & 1), -(places[1] >> i & 1)};
        if (short_size == 1 &&
            !sign_of(*right[0] | *right[1] | left[0][long_size - 1] | left[1][long_size - 1])) {
          set_combination(target, size, left[0], *right[0] & keep[0], left[1], *right[1] & keep[1],
                          long_size, subtracting);
        } else {
          if (keep[0])
            set_product(target, size, left[0], long_size, right[0], short_size);
          else
            std::fill_n(target, std::size_t{size}, 0);
          if (keep[1]) {
            set_product(addend.data(), size, left[1], long_size, right[1], short_size);
            add_signed(target, addend.data(), size, subtracting);
          }
        }
        const Limb sign = sign_of(target[size - 1]);
        seen_top[0] |= target[size - 2] ^ sign;
        seen_top[1] |= target[size - 1] ^ sign;
      }
    }
    // Only the top two limbs are watched; those below count as full.
    std::fill_n(seen.begin(), size - 2, ~Limb{0});
    seen[size - 2] |= seen_top[0];
    seen[size - 1] |= seen_top[1];
  }

  const Fold fold_;
  Table& result_;
  const Blocks& blocks_;
  const Factor long_, short_;
};

}  // namespace

Table multiply(const Product<Table>& product, Control& control) {
  Table result(product.result_scope(), result_bits(product));
  const Blocks blocks(product);
  const Multiplication multiplication(product, blocks, result);

  // A slice is well under a millisecond of work, unless one block alone is more.
  const std::uint64_t limb_products =
      result.stride * std::min(product.left.limbs(), product.right.limbs());
  const std::uint64_t slice = std::max<std::uint64_t>(1, 1024 / limb_products);
  auto summaries =
      blocks.fill_all(slice, control, std::vector<Limb>(result.stride),
                      [&](std::uint64_t first, std::uint64_t last, std::vector<Limb>& seen) {
                        multiplication.fill(first, last, seen);
                      });
  std::vector<Limb>& seen = summaries[0];
  for (const auto& each : summaries)
    std::ranges::transform(each, seen, seen.begin(), std::bit_or<>());

  // The measured size keeps later tables short. Adding 1 covers the magnitudes of negatives.
  result.bits = std::min(result.bits, (Integer(seen, false) + 1).bit_length());
  return result;
}

}  // namespace ienerve::tables
