// Where the entries of a product lie. It goes in blocks of up to 64 consecutive entries, so that
// one word says where the clauses hold.
//
// A block has all values of the first few axes, and a run of values of the next. The other axes
// have one value each. Those values and the number of the run are the block's *digits*, each in a
// field of bits. So an operand's offset is a sum over the bits that are set.
#pragma once

#include <array>
#include <bit>
#include <future>
#include <memory>

#include "common/control.hpp"
#include "common/sparse_bits.hpp"
#include "tables/product.hpp"

namespace ienerve::tables {

constexpr std::size_t kBlockSize = 64;

struct Block {
  std::uint64_t digits, start;  // The second is its first index in the result.
  std::size_t size;
};

class Blocks {
 public:
  template <class Table>
  explicit Blocks(const Product<Table>& product)
      : scope(product.scope), terms(product.terms()), axes_(product.result_axes()) {
    while (inner < axes_.size() && inner_size * axes_[inner].size <= kBlockSize)
      inner_size *= axes_[inner++].size;
    if (inner < axes_.size()) {
      const auto parts = [&](std::size_t each) { return (axes_[inner].size + each - 1) / each; };
      run = parts(parts(kBlockSize / inner_size));
      runs_ = parts(run);
    }
    for (std::size_t place = inner; place < axes_.size(); place++) {
      count *= radix(place);
      fold_shift_ += width(place);
      is_binary_ &= axes_[place].size == 2;
    }
    for (const Clause& clause : product.clauses) filters_.push_back(filter(clause));
  }

  Block operator[](std::uint64_t number) const {
    if (is_binary_) return {number, number * inner_size, inner_size};
    const std::uint64_t first = number % runs_ * run, size = axes_[inner].size;
    std::uint64_t outer = number / runs_;
    Block block{number % runs_, (outer * size + first) * inner_size,
                std::min<std::size_t>(run, size - first) * inner_size};
    for (std::size_t place = inner + 1, shift = width(inner); outer; shift += width(place++)) {
      block.digits |= outer % axes_[place].size << shift;
      outer /= axes_[place].size;
    }
    return block;
  }

  // Those of one of its terms, in which the folded variable has that value.
  std::uint64_t digits(const Block& block, std::uint64_t term) const {
    return block.digits | term << fold_shift_;
  }

  // The bits of the digit of an axis from `inner` on.
  std::size_t width(std::size_t place) const { return std::bit_width(radix(place) - 1); }

  // The places of a block at which all clauses hold.
  std::uint64_t allowed(std::uint64_t digits) const {
    std::uint64_t places = ~std::uint64_t{0};
    for (const Filter& each : filters_)
      places &= each.places | -std::uint64_t((digits & each.fixed) != each.value);
    return places;
  }

  // Calls `fill(first, last, summary)` on slices, on all threads of the control, until it stops.
  // A slice has about so many blocks of two terms. Returns each thread's summary.
  template <class Summary, class Fill>
  std::vector<Summary> fill_all(std::uint64_t slice, Control& control, Summary blank,
                                Fill fill) const {
    slice = std::max<std::uint64_t>(1, slice / ((terms + 1) / 2));
    std::atomic<std::uint64_t> next{0};
    const auto work = [&] {
      Summary summary = blank;
      for (std::uint64_t first; (first = next.fetch_add(slice)) < count;) {
        if (first && control.should_stop()) break;
        fill(first, std::min(first + slice, count), summary);
      }
      return summary;
    };
    std::vector<std::future<Summary>> helpers;
    while (helpers.size() + 1 < std::min<std::uint64_t>(control.threads, count / slice / 4))
      helpers.push_back(std::async(std::launch::async | std::launch::deferred, work));
    std::vector<Summary> summaries;
    summaries.push_back(work());
    for (auto& helper : helpers) summaries.push_back(helper.get());
    return summaries;
  }

  const std::span<const Axis> scope;
  const std::uint32_t terms;
  std::size_t inner = 0, inner_size = 1;  // The axes that lie within a block, and their entries.
  std::size_t run = 1;
  std::uint64_t count = 1;

 private:
  // In blocks whose digits have `value` on the bits `fixed`, a clause holds only at `places`.
  struct Filter {
    std::uint64_t fixed = 0, value = 0, places = 0;
  };

  std::uint64_t radix(std::size_t place) const {
    return place == inner && place < axes_.size() ? runs_ : scope[place].size;
  }

  // The places at which a variable is true whose values alternate in such strides.
  static std::uint64_t column(std::size_t stride) {
    if (std::has_single_bit(stride)) return kColumns[std::countr_zero(stride)];
    std::uint64_t places = 0;
    for (std::size_t start = stride; start < kBlockSize; start += 2 * stride)
      places |= (bit_of(stride) - 1) << start;
    return places;
  }

  Filter filter(const Clause& clause) const {
    Filter filter;
    for (const Literal literal : clause) {
      std::size_t place = 0, stride = 1, shift = 0;
      for (; scope[place].variable != variable_of(literal); place++)
        place < inner ? stride *= scope[place].size : shift += width(place);
      if (place < inner) {
        filter.places |= is_negative(literal) ? ~column(stride) : column(stride);
      } else {
        filter.fixed |= std::uint64_t{1} << shift;
        filter.value |= std::uint64_t{is_negative(literal)} << shift;
      }
    }
    return filter;
  }

  const std::span<const Axis> axes_;  // Of the result.
  std::uint64_t runs_ = 1;
  std::size_t fold_shift_ = 0;
  bool is_binary_ = true;  // Then a block's digits are its number.
  std::vector<Filter> filters_;
};

// Finds a factor's entries, which lie `stride` apart, from the blocks and places of the product.
template <class Word>
struct Operand {
  Operand(const Word* words, const Scope& own, std::size_t stride, const Blocks& blocks)
      : words(words) {
    offsets[0] = 0;
    for (std::size_t place = 0, filled = 1, bit = 0; place < blocks.scope.size(); place++) {
      std::size_t step = stride, at = 0;
      for (; at < own.size() && own[at] != blocks.scope[place]; at++) step *= own[at].size;
      if (at == own.size()) step = 0;
      const std::size_t within = place < blocks.inner    ? blocks.scope[place].size
                                 : place == blocks.inner ? blocks.run
                                                         : 1;
      for (std::size_t i = filled; i < within * filled; i++)
        offsets[i] = offsets[i - filled] + step;
      contiguous &= within == 1 || step == filled;
      filled *= within;
      for (std::size_t i = 0; place >= blocks.inner && i < blocks.width(place); i++)
        steps[bit++] = within * step << i;
    }
  }

  const Word* at(std::uint64_t digits) const {
    const Word* start = words;
    for (; digits; digits &= digits - 1) start += steps[std::countr_zero(digits)];
    return start;
  }

  const Word* words;
  std::array<std::uint64_t, kBlockSize> offsets, steps;
  bool contiguous = true;
};

// A store for a gathered block of each operand and term, as far as the processor's cache has room
// for them.
template <class Store>
class ByTerm {
 public:
  explicit ByTerm(std::size_t terms) : stores_(new Store[2 * std::min(terms, kMost)]) {}

  Store& left(std::size_t term) { return stores_[2 * (term % kMost)]; }
  Store& right(std::size_t term) { return stores_[2 * (term % kMost) + 1]; }

 private:
  static constexpr std::size_t kMost = 128;
  std::unique_ptr<Store[]> stores_;
};

}  // namespace ienerve::tables
