#include "xor/affine.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <span>

#include "common/simd.hpp"

namespace ienerve::xors {
namespace {

constexpr int kBlockBits = 9;
using Block = std::array<std::uint64_t, (1 << kBlockBits) / 64>;

std::span<const Form> clause_at(const AffineClauses& clauses, std::size_t index) {
  const std::size_t start = index ? clauses.ends[index - 1] : 0;
  return std::span(clauses.literals).subspan(start, clauses.ends[index] - start);
}

// The values of each form over the first parameters, without its constant.
const std::vector<Block>& patterns() {
  static const std::vector<Block> all = [] {
    std::vector<Block> blocks(1 << kBlockBits);
    for (unsigned form = 0; form < blocks.size(); form++)
      for (unsigned point = 0; point < blocks.size(); point++)
        blocks[form][point / 64] |= std::uint64_t(std::popcount(form & point) & 1) << point % 64;
    return blocks;
  }();
  return all;
}

// For each probe, the points that satisfy it and the first `count` clauses.
void list_points(const AffineClauses& clauses, std::size_t count, std::span<const Form> probes,
                 int dimensions, std::vector<std::uint64_t>& found, Budget& budget) {
  const Block* const pattern = patterns().data();
  const int listed = std::max(dimensions, kBlockBits);
  found.assign(probes.size(), 0);
  with_fast_instructions([&] {
    for (std::uint64_t high = 0; !(high >> (listed - kBlockBits)) && !budget.exhausted(); high++) {
      const Form point = high << (kBlockBits + 1) | 1;
      Block alive;
      alive.fill(~std::uint64_t{0});
      std::size_t next = 0;
      std::uint64_t any = 1;
      for (std::size_t index = 0; index < count && any; index++) {
        Block holds{};
        for (; next < clauses.ends[index]; next++) {
          const Form form = clauses.literals[next];
          const std::uint64_t flip = -std::uint64_t(std::popcount(form & point) & 1);
          const Block& low = pattern[form >> 1 & ((1 << kBlockBits) - 1)];
          for (std::size_t word = 0; word < low.size(); word++) holds[word] |= low[word] ^ flip;
        }
        any = 0;
        for (std::size_t word = 0; word < alive.size(); word++) any |= alive[word] &= holds[word];
      }
      for (std::size_t index = 0; index < probes.size() && any; index++) {
        const std::uint64_t flip = -std::uint64_t(std::popcount(probes[index] & point) & 1);
        const Block& low = pattern[probes[index] >> 1 & ((1 << kBlockBits) - 1)];
        for (std::size_t word = 0; word < low.size(); word++)
          found[index] += std::popcount(alive[word] & (low[word] ^ flip));
      }
      budget.spend(10 + 2 * next + (any ? 3 * probes.size() : 0));
    }
  });
  for (std::uint64_t& points : found) points >>= listed - dimensions;
}

// Confines the forms to where `zero` is 0. Its highest parameter goes, and the last takes its
// place.
void confine(std::span<Form> forms, Form zero, int dimensions) {
  const int pivot = std::bit_width(zero) - 1;
  for (Form& form : forms) {
    form ^= zero & -(form >> pivot & 1);
    const Form last = form >> dimensions & 1;
    form ^= last << dimensions | last << pivot;
  }
}

void drop_constants(AffineClauses& clauses) {
  std::size_t next = 0, kept = 0, open = 0;
  for (const std::uint32_t end : clauses.ends) {
    const std::size_t start = kept;
    bool holds = false;
    for (; next < end; next++) {
      const Form form = clauses.literals[kept] = clauses.literals[next];
      holds |= form == 1;
      kept += form > 1;
    }
    holds ? void(kept = start) : void(clauses.ends[open++] = kept);
  }
  clauses.literals.resize(kept);
  clauses.ends.resize(open);
}

}  // namespace

AffineCounter::AffineCounter(AffineClauses clauses, int dimensions, double listing_bias)
    : clauses_(std::move(clauses)),
      dimensions_(dimensions),
      listing_bias_(listing_bias),
      scratch_(dimensions + 1),
      probes_(dimensions + 1) {
  drop_constants(clauses_);
  length_ = std::max(1.0, clauses_.literals.size() / (clauses_.ends.size() + 1e-9));
  ticks_.emplace_back(dimensions + 1);
  for (std::size_t count = 1; count <= clauses_.ends.size(); count++) {
    std::vector<double> row = ticks_.back();
    for (int left = 0; left <= dimensions; left++) {
      const double included = ticks_.back()[std::max<int>(0, left - std::lround(length_))];
      const double confining = 30 + count * length_ * (length_ + 2);
      row[left] = std::min(listing_ticks(count, left), row[left] + confining + included);
    }
    ticks_.push_back(std::move(row));
  }
}

double AffineCounter::listing_ticks(std::size_t clauses, int dimensions) const {
  // A block seldom outlives so many clauses.
  const double tested = std::min<double>(clauses, 7 * std::exp2(std::min(length_, 30.0)));
  return listing_bias_ * std::exp2(std::max(0, dimensions - kBlockBits)) *
         (10 + 2 * tested * length_);
}

std::optional<std::vector<std::uint64_t>> AffineCounter::count(std::vector<Form> probes,
                                                               Budget& budget) {
  totals_.assign(probes.size(), 0);
  add_points(clauses_, probes, dimensions_, 0, budget);
  return budget.exhausted() ? std::nullopt : std::optional(totals_);
}

// Odd depths subtract. The totals may wrap around on the way, but they end as counts, which fit.
void AffineCounter::add_points(const AffineClauses& clauses, std::span<const Form> probes,
                               int dimensions, std::size_t depth, Budget& budget) {
  const std::uint64_t sign = depth % 2 ? -1 : 1;
  for (std::size_t left = clauses.ends.size(); left && !budget.exhausted(); left--) {
    if (!dimensions || listing_ticks(left, dimensions) <= ticks_[left][dimensions]) {
      listings++;
      list_points(clauses, left, probes, dimensions, listed_, budget);
      for (std::size_t index = 0; index < probes.size(); index++)
        totals_[index] += sign * listed_[index];
      return;
    }
    splits++;
    AffineClauses& failing = scratch_[depth];
    failing.literals.assign(clauses.literals.begin(),
                            clauses.literals.begin() + clauses.ends[left - 1]);
    failing.ends.assign(clauses.ends.begin(), clauses.ends.begin() + left - 1);
    const std::size_t length = clause_at(clauses, left - 1).size();
    if (!length) return;
    probes_[depth].assign(probes.begin(), probes.end());
    budget.spend(30 + (failing.literals.size() + probes.size()) * (length + 2));

    int fewer = dimensions;
    bool can_fail = true;
    for (std::size_t done = 0; done < length && can_fail; done++) {
      const Form form = failing.literals.back();
      failing.literals.pop_back();
      can_fail = form != 1;
      if (form <= 1) continue;
      confine(probes_[depth], form, fewer);
      confine(failing.literals, form, fewer--);
    }
    if (!can_fail) continue;
    drop_constants(failing);
    add_points(failing, probes_[depth], fewer, depth + 1, budget);
  }
  // A form that is no constant is 1 on half of the space.
  for (std::size_t index = 0; index < probes.size(); index++)
    if (probes[index]) totals_[index] += sign << (dimensions - (probes[index] > 1));
}

}  // namespace ienerve::xors
