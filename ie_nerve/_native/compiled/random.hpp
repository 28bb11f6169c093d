// Random choices whose probabilities are exact ratios of whole numbers.
// The standard fixes the generator's output, so a seed repeats on every platform.
#pragma once

#include <bit>
#include <compare>
#include <random>
#include <utility>

#include "common/integer.hpp"

namespace ienerve::compiled {

// One bit for each of 64 assignments that are drawn side by side.
using Lanes = std::uint64_t;

// The values of some variables in so many assignments.
struct Columns {
  Columns(std::size_t variables, std::size_t assignments)
      : variables(variables), words((assignments + 63) / 64), bits(variables * words) {}

  std::span<Lanes> operator[](std::size_t variable) {
    return std::span(bits).subspan(variable * words, words);
  }

  std::size_t variables, words;
  std::vector<Lanes> bits;
};

// The lanes of a word that are in use.
inline Lanes used_lanes(std::size_t assignments, std::size_t word) {
  const std::size_t left = assignments - 64 * word;
  return left >= 64 ? ~Lanes{0} : (Lanes{1} << left) - 1;
}

class Random {
 public:
  explicit Random(std::uint64_t seed) : generator_(seed) {}

  Lanes fair() { return generator_(); }

  // True with probability part / whole, for 0 <= part <= whole and 0 < whole. It draws a number
  // below `whole`, but only as many leading limbs as it takes to compare that with both.
  bool chance(std::span<const Limb> part, std::span<const Limb> whole) {
    while (true) {
      std::strong_ordering to_part = std::strong_ordering::equal, to_whole = to_part;
      Limb mask = ~Limb{0} >> std::countl_zero(whole.back());
      for (std::size_t place = whole.size(); place-- && (to_part == 0 || to_whole == 0);) {
        const Limb limb = fair() & std::exchange(mask, ~Limb{0});
        if (to_part == 0) to_part = limb <=> (place < part.size() ? part[place] : 0);
        if (to_whole == 0) to_whole = limb <=> whole[place];
      }
      if (to_whole < 0) return to_part < 0;
    }
  }

  bool chance(const Integer& part, const Integer& whole) {
    return chance(part.magnitude(), whole.magnitude());
  }
  bool chance(DoubleLimb part, DoubleLimb whole) {
    const Limb parts[] = {Limb(part), Limb(part >> 64)},
               wholes[] = {Limb(whole), Limb(whole >> 64)};
    return chance(parts, std::span(wholes, wholes[1] ? 2 : 1));
  }

  // The same for each of the `lanes`.
  template <class Weight>
  Lanes chances(const Weight& part, const Weight& whole, Lanes lanes) {
    if (part == Weight(0) || part == whole) return part == whole ? lanes : 0;
    Lanes chosen = 0;
    for (; lanes; lanes &= lanes - 1)
      if (chance(part, whole)) chosen |= lanes & -lanes;
    return chosen;
  }

 private:
  std::mt19937_64 generator_;
};

// Tosses one variable in all lanes at once. Each lane compares random binary digits with those of
// the probability, and the few that agree in the leading ones go on alone.
class Coin {
 public:
  Coin(const Integer& when_true, const Integer& when_false)
      : rest_(when_true), whole_(when_true + when_false) {
    for (; digit_count_ < kMostDigits && !rest_.is_zero(); digit_count_++) {
      rest_ <<= 1;
      if ((rest_ - whole_).is_negative()) continue;
      rest_ -= whole_;
      digits_ |= 1u << digit_count_;
    }
  }

  Lanes toss(Random& random) const {
    Lanes heads = 0, open = ~Lanes{0};
    for (int place = 0; place < digit_count_; place++) {
      const Lanes settled = open & random.fair();
      if (digits_ >> place & 1) heads |= settled;
      open ^= settled;
    }
    if (rest_.is_zero()) return heads;
    return heads | random.chances(rest_, whole_, open);
  }

 private:
  static constexpr int kMostDigits = 7;

  Integer rest_, whole_;  // Their ratio is what the digits leave of the probability.
  unsigned digits_ = 0;
  int digit_count_ = 0;
};

}  // namespace ienerve::compiled
