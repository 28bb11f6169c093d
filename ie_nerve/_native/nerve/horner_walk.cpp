#include "nerve/horner_walk.hpp"

#include <algorithm>

namespace ienerve::nerve {

bool HornerWalk::run(const Terms& terms, double limit, Number& result) {
  terms_ = &terms;
  limit_ = space_.meter.spent() + limit;
  for (int term = 0; term < terms.size; term++) {
    later_[term] = 0;
    for (const int other :
         space_.kernels.select(terms, terms.term(term, space_.cube), term + 1, space_))
      later_[term] |= bit_at(other);
  }
  variables_.resize(std::size_t(2 * terms.size + 2) * terms.words());
  std::fill_n(variables_.begin(), terms.words(), ~Word{0});
  if (int(counts_.size()) <= terms.size) counts_.resize(terms.size + 1);
  if (!count(bits_below(terms.size), 0)) return false;
  result = counts_[0];
  return true;
}

// Horner's rule over the candidates, from the last to the first. The count so far spans only the
// free variables of the candidates so far, so that it needs few factors and stays short.
bool HornerWalk::count(Word candidates, int size) {
  const Terms& terms = *terms_;
  const int words = terms.words();
  Word *free = &variables_[std::size_t(2 * size) * words], *spanned = free + words;
  Word *child_free = spanned + words, *child_spanned = child_free + words;
  Number &sum = counts_[size], &child = counts_[size + 1];
  sum = 1;
  std::fill_n(spanned, words, 0);
  for (Word left = candidates; left;) {
    const int term = std::bit_width(left) - 1;
    left ^= bit_at(term);
    const Word child_candidates = candidates & later_[term];
    if (child_candidates) {
      for (int word = 0; word < words; word++)
        child_free[word] = free[word] & ~terms.fixed(word)[term];
      if (!count(child_candidates, size + 1)) return false;
    } else {
      child = 1;
    }

    Product wider = weights_.product(sum), taken = weights_.product(child);
    for (int word = 0; word < words; word++) {
      const Word fixed = terms.fixed(word)[term] & free[word], value = terms.value(word)[term];
      const Word counted = child_candidates ? child_spanned[word] : 0;
      const int* names = terms.names.data() + 64 * word;
      weights_.gather(taken, names, fixed, value & fixed, spanned[word] & ~fixed & ~counted);
      weights_.gather(wider, names, 0, 0, fixed & ~spanned[word]);
      spanned[word] |= fixed;
    }
    wider.finish();
    taken.finish();
    sum -= child;
    space_.meter.spend(30 + taken.work() + wider.work());
    if (space_.meter.spent() > limit_) return false;
  }
  return true;
}

}  // namespace ienerve::nerve
