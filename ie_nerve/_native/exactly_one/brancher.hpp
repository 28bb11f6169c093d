// Picks the group to split on. Among the smallest groups it looks one step ahead, and takes the one
// whose branches promise to cost least in all: each value that a branch removes makes it cheaper.
#pragma once

#include <cmath>

#include "exactly_one/board.hpp"

namespace ienerve::exactly_one {

struct Branches {
  std::size_t word = 0;
  Word bits = 0;
};

class Brancher {
 public:
  Brancher(const Board& board, const Options& options)
      : board_(board), slack_(options.slack), rest_(board.words), smallest_(board.words) {
    for (std::size_t removed = 0; removed <= 64 * board.key_words; removed++)
      costs_.push_back(std::pow(1.0 + removed, -options.shrinking));
  }

  // `eligible` are guards, one of which must be open. It compares up to `looks` groups.
  Branches pick(const Word* state, const Word* eligible, std::int64_t looks, std::int64_t& ticks) {
    const std::size_t size = board_.words / kBlockWords;
    for (std::size_t i = 0; i < size; i++)
      blocks(rest_.data())[i] =
          blocks(state)[i] & ~(blocks(board_.guards.data())[i] & ~blocks(eligible)[i]);
    Branches best;
    float least_cost = INFINITY;
    for (std::uint32_t tries = 0; tries <= slack_; tries += best.bits != 0) {
      ticks += 5 + 2 * size;
      if (!shrink_fields()) continue;
      for (std::size_t word = 0; word < board_.words; word++)
        for (Word marks = smallest_[word]; marks; marks &= marks - 1) {
          const Branches branches{word, state[word] & board_.field(word, lowest_bit(marks))};
          if (looks <= 1 && !best.bits) return branches;
          if (const float cost = cost_of(state, branches, least_cost, ticks); cost < least_cost) {
            least_cost = cost;
            best = branches;
          }
          if (--looks <= 0) return best;
        }
    }
    return best;
  }

 private:
  // Takes a value from each field of `rest_`, and marks those that have run out. Whether any has.
  bool shrink_fields() {
    Block found{};
    for (std::size_t i = 0; i < board_.words / kBlockWords; i++) {
      const Block guards = blocks(board_.guards.data())[i], lows = blocks(board_.lows.data())[i];
      const Block now = blocks(rest_.data())[i], fewer = now & (((now | guards) - lows) | guards);
      const Block emptied = now & guards & ~((fewer | guards) - lows);
      found |= blocks(smallest_.data())[i] = emptied;
      blocks(rest_.data())[i] = fewer ^ emptied;
    }
    return any(found);
  }

  float cost_of(const Word* state, Branches branches, float enough, std::int64_t& ticks) const {
    float cost = 0;
    for (Word bits = branches.bits; bits && cost < enough; bits &= bits - 1) {
      const Word* const row = board_.after(board_.value_at(branches.word, bits));
      std::size_t removed = 0;
      for (std::size_t word = 0; word < board_.key_words; word++)
        removed += std::popcount(state[word] & ~row[word]);
      cost += costs_[removed];
      ticks += 8 + board_.key_words;
    }
    return cost;
  }

  const Board& board_;
  const std::uint32_t slack_;
  std::vector<Word> rest_, smallest_;
  std::vector<float> costs_;
};

}  // namespace ienerve::exactly_one
