// What a walk without weights finds for marginals: the signed sum of the values of all faces, and
// of those with each literal.
//
// A face is a row of bits. A literal that two terms have gets a bit of its own, and all other
// literals of a term share one. There is a sum for each bit: see kernels/sliced_sums.inc.
#pragma once

#include "common/integer.hpp"
#include "nerve/tally.hpp"
#include "nerve/terms.hpp"

namespace ienerve::nerve {

class SumsByLiteral {
 public:
  static constexpr int kBlockWords = 4, kLevelDigits = 5,
                       kLevelRows = kLevelDigits + (1 << kLevelDigits);
  static constexpr int kInNoFace = 0, kInEveryFace = 1;  // Two further bits.

  // At most, for so many variables.
  static int blocks_for(int variables) { return (2 * variables + 1) / (64 * kBlockWords) + 1; }
  static std::size_t scratch_words_for(int variables) {
    return std::size_t(kLevelRows) * kBlockWords * blocks_for(variables) * (variables + kCarries);
  }

  // Gives the literals their bits, and clears the sums. Returns the work.
  double start(const Terms& terms);

  int words() const { return words_for(bits_); }
  int blocks() const { return (words() + kBlockWords - 1) / kBlockWords; }
  int levels() const { return variables_ + kCarries; }
  std::size_t scratch_words() const {
    return std::size_t(kLevelRows) * kBlockWords * blocks() * levels();
  }

  // Sets the term's bits, and returns how many more literals than bits it has.
  int describe(const Terms& terms, int term, Word* row) const;

  // Sets that binary digit in the sums that the row names. Returns how many those are.
  int set_level(int level, const Word* row);

  void get_total(Integer& sum) { get_bit(kInEveryFace, sum); }
  void get(int variable, bool truth, Integer& sum) { get_bit(bit_of_[2 * variable + truth], sum); }

 private:
  // No walk has as many faces as one of kSizes terms has subsets.
  static constexpr int kCarries = Tally::kSizes + 1;

  void get_bit(std::size_t bit, Integer& sum);

  int variables_ = 0, bits_ = 0;
  std::vector<int> bit_of_;  // At 2 * variable + value.
  std::vector<Limb> limbs_;
  Integer excess_;
};

}  // namespace ienerve::nerve
