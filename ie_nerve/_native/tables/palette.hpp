// The weights of heads that exclude one another, as the entries of one factor.
//
// An entry is the weight of its head, times that of the negation of every other. Those products
// would be as long as all weights together, so what they have in common is taken out: the weights
// of the negations are treated as denominators, and the entries are put over a common one.
#pragma once

#include <numeric>
#include <span>

#include "common/number.hpp"

namespace ienerve::tables {

// For each of some numbers, all the others joined. It neither subtracts nor divides.
template <class Join>
std::vector<Number> of_the_others(std::span<const Number> numbers, const Number& neutral,
                                  Join join) {
  std::vector<Number> others(numbers.size(), neutral);
  Number running = neutral;
  for (std::size_t place = 0; place < numbers.size(); join(running, numbers[place++]))
    others[place] = running;
  running = neutral;
  for (std::size_t place = numbers.size(); place--; join(running, numbers[place]))
    join(others[place], running);
  return others;
}

class PaletteMaker {
 public:
  // What is taken out goes to the `constants`.
  explicit PaletteMaker(std::vector<Number>& constants) : constants_(constants) {}

  // The entry for 0, that where no head is true, and then one for each pair of weights.
  std::vector<Number> palette(std::span<const std::pair<Number, Number>> weights) {
    denominators_.clear();
    std::vector<std::size_t> classes;
    for (const auto& pair : weights) classes.push_back(class_of(pair.second));
    const auto multiply = [](Number& product, const Number& factor) { product *= factor; };
    const std::vector<Number> others = of_the_others(denominators_, 1, multiply);

    std::vector<Number> entries{0, others.empty() ? 1 : others[0] * denominators_[0]};
    entries.reserve(2 + weights.size());
    for (std::size_t place = 0; place < weights.size(); place++) {
      Number& entry = entries.emplace_back(weights[place].first);
      if (const Limb own = weights[place].second.as_limb())
        entry.multiply_by_limb(denominators_[classes[place]].as_limb() / own);
      if (others.size() > 1) entry *= others[classes[place]];
    }
    return entries;
  }

 private:
  static Number of_limb(Limb limb) { return Integer({&limb, 1}, false); }

  // Each class has the least common multiple of its members, which are equal or fit one limb.
  std::size_t class_of(const Number& member) {
    constexpr std::size_t kMostTried = 16;
    const Limb own = member.as_limb();
    for (std::size_t place = 0; place < std::min(denominators_.size(), kMostTried); place++) {
      Number& denominator = denominators_[place];
      if (const Limb old = denominator.as_limb(); own && old) {
        const Limb common = old % own ? std::gcd(old, own) : own;
        Limb multiple;
        if (__builtin_mul_overflow(old, own / common, &multiple)) continue;
        if (multiple != old) denominator = of_limb(multiple);
        take_out(common);
        return place;
      }
      if (member == denominator) {
        constants_.push_back(member);
        return place;
      }
    }
    denominators_.push_back(member);
    return denominators_.size() - 1;
  }

  void take_out(Limb factor) {
    const Limb last = constants_.empty() ? 0 : constants_.back().as_limb();
    if (Limb both; last && !__builtin_mul_overflow(last, factor, &both))
      constants_.back() = of_limb(both);
    else
      constants_.push_back(of_limb(factor));
  }

  std::vector<Number>& constants_;
  std::vector<Number> denominators_;
};

}  // namespace ienerve::tables
