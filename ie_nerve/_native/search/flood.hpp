// Breadth-first search for one component, a wave of variables and a wave of clauses in turn.
//
// Where a wave has more clauses than there are variables left to find, each of those looks for a
// clause of the wave instead. Most clauses of a dense formula are then never visited.
#pragma once

#include "search/layout.hpp"

namespace ienerve::search {

class Flood {
 public:
  explicit Flood(const Layout& layout)
      : layout_(layout),
        in_wave_(layout.padded_words()),
        variables_(layout.variables + 2),
        clauses_(layout.long_clauses.size() + 2) {}

  // Takes all nodes that are connected to `seed` out of `left`, and returns how many variables that
  // is. `left` has `variables` of them, all in the first of the `words`.
  std::uint32_t run(Variable seed, std::uint64_t* left, std::span<const BitWord> words,
                    std::uint32_t variables, std::int64_t& work) {
    Queue found(variables_);
    left[seed / 64] ^= bit_of(seed);
    found.push({bit_of(seed), seed / 64});
    std::uint32_t unreached = variables;
    while (!found.empty()) {
      Queue wave(clauses_);
      for (; !found.empty(); unreached--) {
        const Variable variable = found.pop();
        take(layout_.near_variables[variable], left, found);
        take(layout_.near_clauses[variable], left, wave);
      }
      if (!unreached) break;
      std::uint32_t clauses = 0;
      for (const BitWord entry : wave) clauses += std::popcount(entry.bits);
      if (clauses > unreached + kLeastSaving)
        take_variables_of(wave, left, words, found);
      else
        while (!wave.empty()) take(layout_.near_variables[wave.pop()], left, found);
      work += 10 + 10 * std::min(clauses, unreached);
    }
    work += 16 * (variables - unreached);
    return variables - unreached;
  }

 private:
  static constexpr std::uint32_t kLeastSaving = 4;

  // Of nodes, a word at a time. It never branches on them, since no processor could foresee that.
  class Queue {
   public:
    explicit Queue(std::vector<BitWord>& room) : head_(room.data()), tail_(head_) {}

    bool empty() const { return head_ == tail_; }
    const BitWord* begin() const { return head_; }
    const BitWord* end() const { return tail_; }
    void push(BitWord nodes) {
      *tail_ = nodes;
      tail_ += nodes.bits != 0;
    }
    std::uint32_t pop() {
      const std::uint64_t bits = head_->bits, rest = bits & (bits - 1);
      const std::uint32_t node = 64 * head_->word + std::countr_zero(bits);
      head_->bits = rest;
      head_ += !rest;
      return node;
    }

   private:
    BitWord *head_, *tail_;
  };

  template <class Visit>
  static void for_each_entry(std::span<const BitWord> row, Visit visit) {
    const BitWord *next = row.data(), *const end = next + row.size();
    do {
      visit(next[0]);
      visit(next[1]);
    } while ((next += 2) != end);
  }

  static void take(std::span<const BitWord> row, std::uint64_t* left, Queue& queue) {
    for_each_entry(row, [&](BitWord entry) {
      const std::uint64_t found = entry.bits & left[entry.word];
      left[entry.word] ^= found;
      queue.push({found, entry.word});
    });
  }

  void take_variables_of(const Queue& wave, std::uint64_t* left, std::span<const BitWord> words,
                         Queue& found) {
    std::uint64_t* const in_wave = in_wave_.data();
    for (const BitWord entry : wave) in_wave[entry.word] |= entry.bits;
    for (const BitWord each : words) {
      if (!layout_.is_variable_word(each.word)) break;
      std::uint64_t met = 0;
      for_each_bit({left[each.word], each.word}, [&](Variable variable) {
        std::uint64_t shared = 0;
        for_each_entry(layout_.near_clauses[variable],
                       [&](BitWord entry) { shared |= entry.bits & in_wave[entry.word]; });
        met |= shared ? bit_of(variable) : 0;
      });
      left[each.word] ^= met;
      found.push({met, each.word});
    }
    for (const BitWord entry : wave) in_wave[entry.word] = 0;
  }

  const Layout& layout_;
  std::vector<std::uint64_t> in_wave_;  // All zero between calls.
  std::vector<BitWord> variables_, clauses_;
};

}  // namespace ienerve::search
