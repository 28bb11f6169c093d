// The product of two tables, in blocks of up to 64 entries so that one word says where the
// clauses hold. Tables of single limbs take a vectorised path.
#include <array>
#include <bit>
#include <future>

#include "common/simd.hpp"
#include "common/sparse_bits.hpp"
#include "tables/limbs.hpp"
#include "tables/table.hpp"

namespace ienerve::tables {
namespace {

constexpr std::size_t kBlockBits = 6;
using Block = std::array<Limb, 1 << kBlockBits>;

// Finds a factor's entries from the block numbers and places of the product.
struct Operand {
  Operand(const Table& table, std::span<const Variable> scope, std::size_t low_bits)
      : table(table) {
    std::size_t shared = 0;
    offsets[0] = 0;
    for (std::size_t bit = 0; bit < scope.size(); bit++) {
      const bool held = shared < table.scope.size() && table.scope[shared] == scope[bit];
      const std::size_t step = held ? table.stride << shared++ : 0;
      if (bit < low_bits) {
        for (std::size_t i = 0; i < 1u << bit; i++) offsets[i + (1 << bit)] = offsets[i] + step;
        contiguous &= step == 1u << bit;
      } else {
        steps[bit - low_bits] = step;
      }
    }
  }

  const Limb* at(std::uint64_t block) const {
    const Limb* start = table.block.data();
    for (; block; block &= block - 1) start += steps[std::countr_zero(block)];
    return start;
  }

  const Table& table;
  Block offsets, steps;
  bool contiguous = true;
};

// An operand's block as consecutive limbs. It is gathered again only when it changes.
struct Gathered {
  const Limb* of(const Operand& operand, std::uint64_t block, std::size_t size) {
    const Limb* const start = operand.at(block);
    if (operand.contiguous) return start;
    if (std::exchange(source, start) != start)
      for (std::size_t i = 0; i < size; i++) limbs[i] = start[operand.offsets[i]];
    return limbs.data();
  }

  const Limb* source = nullptr;
  Block limbs;
};

// In blocks whose number has `value` on the bits `fixed`, a clause holds only at `places`.
struct Filter {
  std::uint64_t fixed = 0, value = 0, places = 0;
};

class Multiplication {
 public:
  Multiplication(const Product& product, Table& result)
      : fold_(product.fold),
        result_(result),
        low_bits_(std::min(kBlockBits, result.scope.size())),
        block_size_(std::size_t{1} << low_bits_),
        blocks_(std::uint64_t{1} << (result.scope.size() - low_bits_)),
        long_(product.left.bits >= product.right.bits ? product.left : product.right, product.scope,
              low_bits_),
        short_(product.left.bits >= product.right.bits ? product.right : product.left,
               product.scope, low_bits_) {
    for (const Clause& clause : product.clauses) filters_.push_back(filter(clause, product.scope));
  }

  std::uint64_t blocks() const { return blocks_; }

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
  Filter filter(const Clause& clause, std::span<const Variable> scope) const {
    Filter filter;
    for (const Literal literal : clause) {
      const std::size_t bit = std::ranges::find(scope, variable_of(literal)) - scope.begin();
      if (bit < low_bits_) {
        filter.places |= is_negative(literal) ? ~kColumns[bit] : kColumns[bit];
      } else {
        filter.fixed |= std::uint64_t{1} << (bit - low_bits_);
        filter.value |= std::uint64_t{is_negative(literal)} << (bit - low_bits_);
      }
    }
    return filter;
  }

  // Blocks from `blocks_` up are those where the folded variable is true.
  std::uint64_t allowed(std::uint64_t block) const {
    std::uint64_t places = block < blocks_ || fold_ != Fold::keep ? ~std::uint64_t{0} : 0;
    for (const Filter& each : filters_)
      places &= each.places | -std::uint64_t((block & each.fixed) != each.value);
    return places;
  }

  void fill_single_limbs(std::uint64_t first, std::uint64_t last, Limb& seen) const {
    Gathered gathered[2][2];
    const std::size_t size = block_size_;
    Limb magnitudes = 0;
    for (std::uint64_t block = first; block < last; block++) {
      Limb* __restrict const target = result_.block.data() + block * size;
      std::fill_n(target, size, 0);
      for (const int half : {0, 1}) {
        const std::uint64_t source = block + half * blocks_, places = allowed(source);
        if (!places) continue;
        const Limb* const left = gathered[half][0].of(long_, source, size);
        const Limb* const right = gathered[half][1].of(short_, source, size);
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
      const std::uint64_t places[] = {allowed(block), allowed(block + blocks_)};
      const std::uint64_t upper = places[1] ? block + blocks_ : block;
      const Limb* const long_starts[] = {long_.at(block), long_.at(upper)};
      const Limb* const short_starts[] = {short_.at(block), short_.at(upper)};
      Limb* target = result_.block.data() + block * block_size_ * size;
      for (std::size_t i = 0; i < block_size_; i++, target += size) {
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
  const std::size_t low_bits_, block_size_;
  const std::uint64_t blocks_;
  const Operand long_, short_;
  std::vector<Filter> filters_;
};

}  // namespace

Table multiply(const Product& product, Control& control) {
  Table result({product.scope.begin(), product.scope.begin() + product.result_variables()},
               product.result_bits());
  const Multiplication multiplication(product, result);

  // A slice is well under a millisecond of work, unless one block alone is more.
  const std::uint64_t limb_products =
      result.stride * std::min(product.left.limbs(), product.right.limbs());
  const std::uint64_t slice = std::max<std::uint64_t>(1, 1024 / limb_products);
  std::atomic<std::uint64_t> next{0};
  const auto work = [&] {
    std::vector<Limb> seen(result.stride);
    for (std::uint64_t first; (first = next.fetch_add(slice)) < multiplication.blocks();) {
      if (first && control.should_stop()) break;
      multiplication.fill(first, std::min(first + slice, multiplication.blocks()), seen);
    }
    return seen;
  };
  std::vector<std::future<std::vector<Limb>>> helpers;
  while (helpers.size() + 1 <
         std::min<std::uint64_t>(control.threads, multiplication.blocks() / slice / 4))
    helpers.push_back(std::async(std::launch::async | std::launch::deferred, work));
  std::vector<Limb> seen = work();
  for (auto& helper : helpers)
    std::ranges::transform(helper.get(), seen, seen.begin(), std::bit_or<>());

  // The measured size keeps later tables short. Adding 1 covers the magnitudes of negatives.
  result.bits = std::min(result.bits, (Integer(seen, false) + 1).bit_length());
  return result;
}

}  // namespace ienerve::tables
