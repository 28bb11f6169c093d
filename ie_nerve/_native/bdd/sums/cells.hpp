// The numbers of one level of a SumGrid, of two kinds with the same operations.
#pragma once

#include <bit>

#include "common/big_block.hpp"
#include "common/number.hpp"

namespace ienerve::bdd {

// Where a run of cells starts. One that stays is the same cell each time.
struct Cursor {
  std::size_t first;
  bool stays = false;

  std::size_t operator[](std::size_t step) const { return stays ? first : first + step; }
};

// Whole numbers that are not negative, each in so many limbs. Weights must fit one limb.
class LimbCells {
 public:
  static double bytes_each(std::size_t limbs) { return 8.0 * limbs; }
  static double ticks_each(std::size_t limbs) { return limbs == 1 ? 1 : 1 + 1.7 * limbs; }

  LimbCells(std::size_t cells, std::size_t limbs) : limbs_(limbs), words_(cells * limbs) {
    std::fill_n(words_.data(), words_.size(), 0);
  }

  Number operator[](std::size_t cell) const { return Integer({at(cell), limbs_}, false); }
  void set_to_one(std::size_t cell) { *at(cell) = 1; }
  void cap_at_one(std::size_t cell) { *at(cell) = *at(cell) != 0; }

  // The sums must fit, and the source must have no more limbs.
  void add(Cursor to, const LimbCells& source, Cursor from, std::size_t length,
           const Number& weight) {
    const Limb factor = weight.real().magnitude()[0];
    Limb* __restrict const target = at(to.first);
    const Limb* __restrict const terms = source.at(from.first);
    if (limbs_ == 1 && factor == 1 && !to.stays && !from.stays) {
      for (std::size_t step = 0; step < length; step++) target[step] += terms[step];
      return;
    }
    const auto add_all = [&](auto limbs, auto source_limbs) {
      for (std::size_t step = 0; step < length; step++)
        add_to(target + !to.stays * step * limbs, limbs, terms + !from.stays * step * source_limbs,
               source_limbs, factor);
    };
    if (limbs_ == 1) return add_all(kOne, kOne);
    if (source.limbs_ == 2 && limbs_ == 2) return add_all(kTwo, kTwo);
    add_all(limbs_, source.limbs_);
  }

  Number dot(std::size_t first, const LimbCells& other, Cursor from, std::size_t length) const {
    std::vector<Limb> sum(limbs_ + other.limbs_ + 1);
    const auto add_all = [&](auto limbs, auto other_limbs) {
      for (std::size_t step = 0; step < length; step++)
        for (std::size_t limb = 0; limb < limbs; limb++)
          add_to(&sum[limb], limbs + other_limbs + 1 - limb, other.at(from[step]), other_limbs,
                 at(first + step)[limb]);
    };
    sum.size() == 3 ? add_all(kOne, kOne) : add_all(limbs_, other.limbs_);
    return Integer(sum, false);
  }

 private:
  static constexpr std::integral_constant<std::size_t, 1> kOne{};
  static constexpr std::integral_constant<std::size_t, 2> kTwo{};

  static void add_to(Limb* target, std::size_t limbs, const Limb* source, std::size_t source_limbs,
                     Limb factor) {
    Limb carry = add_multiple(target, source, source_limbs, factor);
    for (std::size_t limb = source_limbs; limb < limbs; limb++)
      carry = __builtin_add_overflow(target[limb], carry, &target[limb]);
  }
  Limb* at(std::size_t cell) const { return words_.data() + cell * limbs_; }

  std::size_t limbs_;
  BigBlock words_;
};

// Slow, but they take any weights.
class NumberCells {
 public:
  static double bytes_each(std::size_t limbs) { return sizeof(Number) + 48.0 + 16 * limbs; }
  static double ticks_each(std::size_t limbs) { return 150 + 10 * limbs; }

  NumberCells(std::size_t cells, std::size_t) : numbers_(cells) {}

  const Number& operator[](std::size_t cell) const { return numbers_[cell]; }
  void set_to_one(std::size_t cell) { numbers_[cell] = 1; }
  void cap_at_one(std::size_t cell) { numbers_[cell] = !numbers_[cell].is_zero(); }

  void add(Cursor to, const NumberCells& source, Cursor from, std::size_t length,
           const Number& weight) {
    Number term;
    for (std::size_t step = 0; step < length; step++)
      numbers_[to[step]] += (term = source[from[step]]) *= weight;
  }

  Number dot(std::size_t first, const NumberCells& other, Cursor from, std::size_t length) const {
    Number sum, term;
    for (std::size_t step = 0; step < length; step++)
      sum += (term = numbers_[first + step]) *= other[from[step]];
    return sum;
  }

 private:
  std::vector<Number> numbers_;
};

}  // namespace ienerve::bdd
