// The product of two tables of integers. Tables of single limbs take a vectorised path.
#include "common/simd.hpp"
#include "tables/blocks.hpp"
#include "tables/limbs.hpp"
#include "tables/table.hpp"

namespace ienerve::tables {
namespace {

struct TableOperand : Operand<Limb> {
  TableOperand(const Table& table, const Blocks& blocks)
      : Operand(table.block.data(), table.scope, table.stride, blocks), table(table) {}

  const Table& table;
};

// An operand's block as consecutive words. It is gathered again only when it changes.
struct Gathered {
  const Limb* of(const Operand<Limb>& operand, const Limb* start, std::size_t size) {
    if (operand.contiguous) return start;
    if (start != source || size > length) {
      for (std::size_t i = 0; i < size; i++) words[i] = start[operand.offsets[i]];
      source = start, length = size;
    }
    return words.data();
  }

  const Limb* source = nullptr;
  std::size_t length = 0;
  std::array<Limb, kBlockSize> words;
};

class Multiplication {
 public:
  Multiplication(const Product<Table>& product, const Blocks& blocks, Table& result)
      : fold_(product.fold),
        result_(result),
        blocks_(blocks),
        long_(product.left.bits >= product.right.bits ? product.left : product.right, blocks),
        short_(product.left.bits >= product.right.bits ? product.right : product.left, blocks) {}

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
    ByTerm<Gathered> gathered(blocks_.terms);
    Limb magnitudes = 0;
    for (std::uint64_t number = first; number < last; number++) {
      const Block block = blocks_[number];
      const std::size_t size = block.size;
      Limb* __restrict const target = result_.block.data() + block.start;
      std::fill_n(target, size, 0);
      for (std::uint32_t term = 0; term < blocks_.terms; term++) {
        const std::uint64_t source = blocks_.digits(block, term), places = blocks_.allowed(source);
        if (!places) continue;
        const Limb* const left = gathered.left(term).of(long_, long_.at(source), size);
        const Limb* const right = gathered.right(term).of(short_, short_.at(source), size);
        const Limb flip = -Limb(term && fold_ == Fold::subtract);
        for (std::size_t i = 0; i < size; i++)
          target[i] += ((left[i] * right[i] & -(places >> i & 1)) ^ flip) - flip;
      }
      if (fold_ == Fold::either)
        for (std::size_t i = 0; i < size; i++) target[i] = target[i] != 0;
      for (std::size_t i = 0; i < size; i++) magnitudes |= target[i] ^ sign_of(target[i]);
    }
    seen |= magnitudes;
  }

  // Writes the sum of the given term and the next, if there is one, for each entry of a block.
  template <class Size>
  void set_two_terms(const Block& block, std::uint32_t term, Limb* target, Limb* addend,
                     Size size) const {
    const std::size_t long_size = std::min<std::size_t>(long_.table.limbs(), size);
    const std::size_t short_size = std::min<std::size_t>(short_.table.limbs(), size);
    const bool subtracting = fold_ == Fold::subtract, is_pair = term + 1 < blocks_.terms;
    const std::uint64_t lower = blocks_.digits(block, term);
    const std::uint64_t upper = blocks_.digits(block, term + is_pair);
    const std::uint64_t places[] = {blocks_.allowed(lower), is_pair ? blocks_.allowed(upper) : 0};
    const Limb* const long_starts[] = {long_.at(lower), long_.at(upper)};
    const Limb* const short_starts[] = {short_.at(lower), short_.at(upper)};
    for (std::size_t i = 0; i < block.size; i++, target += size) {
      const Limb* const left[] = {long_starts[0] + long_.offsets[i],
                                  long_starts[1] + long_.offsets[i]};
      const Limb* const right[] = {short_starts[0] + short_.offsets[i],
                                   short_starts[1] + short_.offsets[i]};
      const Limb keep[] = {-(places[0] >> i & 1), -(places[1] >> i & 1)};
      if (short_size == 1 &&
          !sign_of(*right[0] | *right[1] | left[0][long_size - 1] | left[1][long_size - 1])) {
        set_combination(target, size, left[0], *right[0] & keep[0], left[1], *right[1] & keep[1],
                        long_size, subtracting);
        continue;
      }
      if (keep[0])
        set_product(target, size, left[0], long_size, right[0], short_size);
      else
        std::fill_n(target, std::size_t{size}, 0);
      if (keep[1]) {
        set_product(addend, size, left[1], long_size, right[1], short_size);
        add_signed(target, addend, size, subtracting);
      }
    }
  }

  template <class Size>
  void fill_limbs(std::uint64_t first, std::uint64_t last, std::vector<Limb>& seen,
                  Size size) const {
    std::vector<Limb> addend(size), further(blocks_.terms > 2 ? kBlockSize * size : 0);
    Limb seen_top[2] = {};
    for (std::uint64_t number = first; number < last; number++) {
      const Block block = blocks_[number];
      Limb* const target = result_.block.data() + block.start * size;
      for (std::uint32_t term = 0; term < blocks_.terms; term += 2) {
        set_two_terms(block, term, term ? further.data() : target, addend.data(), size);
        for (std::size_t at = 0; term && at < block.size * size; at += size)
          add_signed(target + at, &further[at], size, false);
      }
      for (std::size_t i = 1; i <= block.size; i++) {
        const Limb* const end = target + i * size;
        seen_top[0] |= end[-2] ^ sign_of(end[-1]);
        seen_top[1] |= end[-1] ^ sign_of(end[-1]);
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
  const TableOperand long_, short_;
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
