// Chooses a value and draws the consequences: a group with one value left takes it, and a value
// goes if it conflicts with all that are left of a small group.
#pragma once

#include "exactly_one/board.hpp"

namespace ienerve::exactly_one {

class Propagator {
 public:
  Propagator(const Board& board, std::uint32_t revised_size)
      : board_(board),
        revised_size_(revised_size),
        blocks_(board.words / kBlockWords),
        marks_(board.words),
        revised_(board.words) {}

  // Writes what is left of `from` to `state`. False if that has no solution.
  bool choose(const Word* from, Value value, Word* state, std::int64_t& ticks) {
    chosen_.assign(1, value);
    const Block* const row = blocks(board_.after(value));
    for (std::size_t i = 0; i < blocks_; i++) blocks(state)[i] = blocks(from)[i] & row[i];
    for (const Word* last = from;; last = revised_.data()) {
      if (!choose_forced(state, ticks)) return false;
      if (revised_size_ < 2 || !revise(last, state, ticks)) return true;
    }
  }

  // The value, and those that it forced.
  const Values& chosen() const { return chosen_; }

 private:
  bool choose_forced(Word* state, std::int64_t& ticks) {
    while (true) {
      Block empty{}, single{};
      for (std::size_t i = 0; i < blocks_; i++) {
        const Block guards = blocks(board_.guards.data())[i], lows = blocks(board_.lows.data())[i];
        const Block now = blocks(state)[i], less = (now | guards) - lows, open = now & guards;
        empty |= open & ~less;
        single |= blocks(marks_.data())[i] = open & ~(((now & less) | guards) - lows);
      }
      ticks += 10 + 3 * blocks_;
      if (any(empty)) return false;
      if (!any(single)) return true;
      for (std::size_t word = 0; word < board_.words; word++)
        for (Word marks = marks_[word]; (marks &= state[word]); marks &= marks - 1) {
          const Word bit = state[word] & board_.field(word, lowest_bit(marks));
          if (!bit) return false;
          const Block* const row =
              blocks(board_.after(chosen_.emplace_back(board_.value_at(word, bit))));
          for (std::size_t i = 0; i < blocks_; i++) blocks(state)[i] &= row[i];
          ticks += 20 + blocks_;
        }
    }
  }

  // Goes through the small groups that differ from `last`. Whether that removed a value.
  bool revise(const Word* last, Word* state, std::int64_t& ticks) {
    Block marked{};
    for (std::size_t i = 0; i < blocks_; i++) {
      const Block guards = blocks(board_.guards.data())[i], lows = blocks(board_.lows.data())[i];
      const Block now = blocks(state)[i], changed = ((now ^ blocks(last)[i]) | guards) - lows;
      Block rest = now | guards;
      for (std::uint32_t size = 0; size < revised_size_; size++)
        rest = (rest & (rest - lows)) | guards;
      marked |= blocks(marks_.data())[i] = now & guards & changed & ~(rest - lows);
      blocks(revised_.data())[i] = now;
    }
    ticks += 10 + 4 * blocks_;
    if (!any(marked)) return false;
    Block removed{};
    for (std::size_t word = 0; word < board_.words; word++)
      for (Word marks = marks_[word]; marks; marks &= marks - 1) {
        const Block* rows[Board::kLongestGroup];
        std::size_t size = 0;
        for (Word bits = state[word] & board_.field(word, lowest_bit(marks)); bits;
             bits &= bits - 1)
          rows[size++] = blocks(board_.beside(board_.value_at(word, bits)));
        if (!size) return true;
        for (std::size_t i = 0; i < blocks_; i++) {
          Block supported = rows[0][i];
          for (std::size_t row = 1; row < size; row++) supported |= rows[row][i];
          removed |= blocks(state)[i] & ~supported;
          blocks(state)[i] &= supported;
        }
        ticks += 20 + size * blocks_;
      }
    return any(removed);
  }

  const Board& board_;
  const std::uint32_t revised_size_;
  const std::size_t blocks_;
  std::vector<Word> marks_, revised_;
  Values chosen_;
};

}  // namespace ienerve::exactly_one
