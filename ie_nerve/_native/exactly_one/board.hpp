// What is left of a model, as a few words. Each group is a field within one word: a bit for each of
// its values that is still possible, and above them a guard bit. A group that has its value is all
// zeros. So choosing a value is one AND, and a subtraction tests all fields of a word at once.
//
// The first words, the key, hold each value at least once and every clause. They fix the rest.
#pragma once

#include <bit>

#include "exactly_one/model.hpp"

namespace ienerve::exactly_one {

using Word = std::uint64_t;

// States are whole blocks long. The compiler makes vector instructions of these.
inline constexpr std::size_t kBlockWords = 4;
using Block = Word __attribute__((vector_size(8 * kBlockWords), aligned(8), may_alias));

inline Block* blocks(Word* words) { return reinterpret_cast<Block*>(words); }
inline const Block* blocks(const Word* words) { return reinterpret_cast<const Block*>(words); }
inline bool any(const Block& block) { return block[0] | block[1] | block[2] | block[3]; }

inline Word lowest_bit(Word word) { return word & -word; }

class Board {
 public:
  static constexpr std::size_t kLongestGroup = 63;

  // Lays the fields out. The model must be settled.
  explicit Board(const Model& model);
  // The costly half of the construction, which takes memory for values times words.
  void fill_rows(const Model& model);

  Value value_at(std::size_t word, Word bit) const {
    return values_[64 * word + std::countr_zero(bit)];
  }
  // The values' bits in the field that has this guard.
  Word field(std::size_t word, Word guard) const {
    return guard - std::bit_floor(lows[word] & (guard - 1));
  }
  // What stays when a value is chosen.
  const Word* after(Value value) const { return after_.data() + value * words; }
  // The same, but with the value's own groups left open.
  const Word* beside(Value value) const { return beside_.data() + value * words; }

  std::size_t bytes() const { return 8 * (after_.size() + beside_.size()); }

  std::size_t words = 0, key_words = 0;
  std::vector<Word> start, guards, lows;
  std::vector<Word> counted;  // The guards of the counted groups.

 private:
  struct Place {
    std::uint32_t word, shift;
  };
  void pack(const Model& model, std::vector<std::uint32_t> groups);

  std::vector<Place> places_;  // By group.
  Values values_;
  std::vector<Word> after_, beside_;
};

}  // namespace ienerve::exactly_one
