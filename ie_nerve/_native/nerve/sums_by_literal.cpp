#include "nerve/sums_by_literal.hpp"

namespace ienerve::nerve {
namespace {

template <class Visit>
void for_each_literal(const Terms& terms, int term, Visit visit) {
  for (int word = 0; word < terms.words(); word++) {
    const Word values = terms.value(word)[term];
    for_each_bit(terms.fixed(word)[term], 0,
                 [&](int bit) { visit(2 * (64 * word + bit) + (values >> bit & 1)); });
  }
}

}  // namespace

double SumsByLiteral::start(const Terms& terms) {
  constexpr int kShared = -1;
  variables_ = terms.variables;
  // At first it holds each literal's one term, counted from 1.
  bit_of_.assign(2 * variables_, 0);
  double work = 0;
  for (int term = 0; term < terms.size; work += 10 + 4 * terms.lengths[term++])
    for_each_literal(terms, term, [&](int literal) {
      bit_of_[literal] = bit_of_[literal] ? kShared : term + 1;
    });
  std::vector<int> bit_of_term(terms.size + 1);
  bits_ = kInEveryFace + 1;
  for (int& bit : bit_of_) {
    if (bit > 0 && !bit_of_term[bit]) bit_of_term[bit] = bits_++;
    bit = bit == kShared ? bits_++ : bit_of_term[bit];
  }
  static_assert(kInNoFace == 0);
  limbs_.assign(std::size_t(bits_) * words_for(levels()), 0);
  return work + limbs_.size() / 4;
}

int SumsByLiteral::describe(const Terms& terms, int term, Word* row) const {
  for_each_literal(terms, term,
                   [&](int literal) { row[bit_of_[literal] / 64] |= bit_at(bit_of_[literal]); });
  int more = terms.lengths[term];
  for (int word = 0; word < words(); word++) more -= std::popcount(row[word]);
  return more;
}

int SumsByLiteral::set_level(int level, const Word* row) {
  const std::size_t length = words_for(levels());
  Limb* const limbs = limbs_.data() + level / 64;
  int count = 0;
  for (int word = 0; word < words(); word++)
    for_each_bit(row[word] & bits_below(bits_ - 64 * word), 64 * word, [&](int bit) {
      limbs[bit * length] |= bit_at(level);
      count++;
    });
  return count;
}

void SumsByLiteral::get_bit(std::size_t bit, Integer& sum) {
  const std::size_t length = words_for(levels());
  sum.assign(std::span(limbs_).subspan(bit * length, length), false);
  excess_.assign(std::span(limbs_).subspan(kInNoFace * length, length), false);
  sum -= excess_;
}

}  // namespace ienerve::nerve
