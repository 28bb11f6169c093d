// The one operation on tables, and where its entries lie. It goes in blocks of up to 64 entries,
// so that one word says where the clauses hold.
//
// A table is a function of the variables in its scope: bit i of an index is scope[i]. A product
// can sum out the last of its scope. Going forwards, scopes descend, so that is the lowest.
#pragma once

#include <array>
#include <bit>
#include <future>
#include <span>
#include <vector>

#include "common/control.hpp"
#include "common/literal.hpp"
#include "common/number.hpp"
#include "common/sparse_bits.hpp"

namespace ienerve::tables {

using Scope = std::vector<Variable>;

// What becomes of the last variable of a product.
enum class Fold { keep, add, subtract, either };

template <class Table>
struct Product {
  const Table& left;
  const Table& right;
  std::span<const Clause> clauses;  // The product is 0 wherever one of them is false.
  std::span<const Variable> scope;  // All variables of the above, in any order.
  Fold fold;  // `subtract` is false minus true; `either` is the OR of tables of zeros and ones.

  std::size_t result_variables() const { return scope.size() - (fold != Fold::keep); }
  Scope result_scope() const { return {scope.begin(), scope.begin() + result_variables()}; }
};

// What one entry of a product takes.
struct Demand {
  double bytes, nanoseconds;
};

constexpr std::size_t kBlockBits = 6, kBlockSize = 1 << kBlockBits;

// The blocks of a product. Those from `count` up are where the folded variable is true.
class Blocks {
 public:
  template <class Table>
  explicit Blocks(const Product<Table>& product)
      : low_bits(std::min(kBlockBits, product.result_variables())),
        size(std::size_t{1} << low_bits),
        count(std::uint64_t{1} << (product.result_variables() - low_bits)),
        folds_(product.fold != Fold::keep) {
    for (const Clause& clause : product.clauses) filters_.push_back(filter(clause, product.scope));
  }

  // The places of a block at which all clauses hold.
  std::uint64_t allowed(std::uint64_t block) const {
    std::uint64_t places = block < count || folds_ ? ~std::uint64_t{0} : 0;
    for (const Filter& each : filters_)
      places &= each.places | -std::uint64_t((block & each.fixed) != each.value);
    return places;
  }

  // Calls `fill(first, last, summary)` on slices, on all threads of the control, until it stops.
  // Returns each thread's summary.
  template <class Summary, class Fill>
  std::vector<Summary> fill_all(std::uint64_t slice, Control& control, Summary blank,
                                Fill fill) const {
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

  const std::size_t low_bits, size;
  const std::uint64_t count;

 private:
  // In blocks whose number has `value` on the bits `fixed`, a clause holds only at `places`.
  struct Filter {
    std::uint64_t fixed = 0, value = 0, places = 0;
  };

  Filter filter(const Clause& clause, std::span<const Variable> scope) const {
    Filter filter;
    for (const Literal literal : clause) {
      const std::size_t bit = std::ranges::find(scope, variable_of(literal)) - scope.begin();
      if (bit < low_bits) {
        filter.places |= is_negative(literal) ? ~kColumns[bit] : kColumns[bit];
      } else {
        filter.fixed |= std::uint64_t{1} << (bit - low_bits);
        filter.value |= std::uint64_t{is_negative(literal)} << (bit - low_bits);
      }
    }
    return filter;
  }

  const bool folds_;
  std::vector<Filter> filters_;
};

// Finds a factor's entries, which lie `stride` apart, from the blocks and places of the product.
template <class Word>
struct Operand {
  Operand(const Word* words, const Scope& own, std::size_t stride, std::span<const Variable> scope,
          std::size_t low_bits)
      : words(words) {
    offsets[0] = 0;
    for (std::size_t bit = 0; bit < scope.size(); bit++) {
      const std::size_t place = std::ranges::find(own, scope[bit]) - own.begin();
      const std::size_t step = place < own.size() ? stride << place : 0;
      if (bit < low_bits) {
        for (std::size_t i = 0; i < 1u << bit; i++) offsets[i + (1 << bit)] = offsets[i] + step;
        contiguous &= step == 1u << bit;
      } else {
        steps[bit - low_bits] = step;
      }
    }
  }

  const Word* at(std::uint64_t block) const {
    const Word* start = words;
    for (; block; block &= block - 1) start += steps[std::countr_zero(block)];
    return start;
  }

  const Word* words;
  std::array<std::uint64_t, kBlockSize> offsets, steps;
  bool contiguous = true;
};

// An operand's block as consecutive words. It is gathered again only when it changes.
template <class Word>
struct Gathered {
  const Word* of(const Operand<Word>& operand, const Word* start, std::size_t size) {
    if (operand.contiguous) return start;
    if (std::exchange(source, start) != start)
      for (std::size_t i = 0; i < size; i++) words[i] = start[operand.offsets[i]];
    return words.data();
  }

  const Word* source = nullptr;
  std::array<Word, kBlockSize> words;
};

}  // namespace ienerve::tables
