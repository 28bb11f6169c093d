// Counts breadth first, by dynamic programming over layers of states. Each stage offers up to 64
// moves, and a state is a key that holds all that matters of the moves so far. Equal keys add their
// weights. Only two layers exist at a time, unless a trellis keeps them. It can pause anywhere.
//
// A subclass says what the keys mean. The first key is 1, and the last layer has at most one.
#pragma once

#include <bit>
#include <optional>

#include "common/simd.hpp"
#include "compiled/layer.hpp"
#include "compiled/trellis.hpp"

namespace ienerve::compiled {

class Sweep {
 public:
  virtual ~Sweep() = default;

  // False if the budget ends first. Throws std::bad_alloc rather than pass `most_bytes`.
  bool run(Budget& budget, std::size_t most_bytes);

  // Once it has run, it has the circuit if it was given a trellis, and else the count.
  Number count() const;
  std::optional<Trellis> trellis;

  std::uint64_t states() const { return states_; }
  double progress() const { return stage_ / (stages_ + 1.0); }
  std::size_t bytes() const {
    return from_.bytes() + to_.bytes() + number_bytes_ + new_number_bytes_ +
           (trellis ? trellis->bytes() : 0);
  }

 protected:
  struct Move {
    Number weight;
    Clause literals;
  };

  // The count is `factor` times the weight of all ways through.
  Sweep(std::size_t stages, std::size_t key_words, Number factor, bool is_weighted,
        std::optional<Trellis> trellis);

  virtual std::vector<Move> moves_of(std::size_t stage, Budget& budget) = 0;

  // Must call `expand_layer`.
  virtual bool finish_stage(Budget& budget) = 0;

  // `expand<kWords>(key, next_keys, ticks)` of the subclass returns a bit for each possible move,
  // and writes the keys that they lead to, one after the other.
  template <class Subclass>
  bool expand_layer(Subclass& subclass, Budget& budget) {
    return with_fast_instructions([&] {
      switch (key_words_) {
        case 1:
          return expand_keys<1>(subclass, budget);
        case 2:
          return expand_keys<2>(subclass, budget);
        case 3:
          return expand_keys<3>(subclass, budget);
        case 4:
          return expand_keys<4>(subclass, budget);
        default:
          return expand_keys<0>(subclass, budget);
      }
    });
  }

  const std::size_t stages_, key_words_;
  std::size_t stage_ = 0;
  Layer from_;
  double growth_ = 1;  // Of the layers, in the last stage.
  std::uint64_t states_ = 0, ticks_ = 0;

 private:
  template <std::size_t kWords, class Subclass>
  bool expand_keys(Subclass& subclass, Budget& budget) {
    const std::size_t words = kWords ? kWords : key_words_, limbs = from_.count_words();
    std::uint64_t* const keys = next_keys_.data();
    for (; slot_ < from_.slots(); slot_++) {
      const std::uint64_t* const entry = from_.entry(slot_);
      if (!entry[0]) continue;
      if (budget.exhausted()) return false;
      if (to_.is_crowded()) {
        reserve(2 * to_.bytes());
        to_.double_slots<kWords>();
      }
      std::int64_t ticks = 0;
      std::uint64_t possible = subclass.template expand<kWords>(entry, keys, ticks);
      const std::size_t found = std::popcount(possible);
      for (std::size_t index = 0; index < found; index++)
        __builtin_prefetch(to_.entry(to_.slot_of<kWords>(keys + index * words)) + 16);
      const std::uint64_t* const source = entry + words;
      if (trellis) keep_state(*source, possible);
      for (std::size_t index = 0; index < found; index++, possible &= possible - 1) {
        std::uint64_t* const target = to_.count_of<kWords>(keys + index * words);
        if (trellis)
          trellis->add_target((*target ? * target : * target = to_.size()) - 1);
        else if (is_weighted_)
          ticks += add_weighted(*source, moves_[std::countr_zero(possible)].weight, *target);
        else
          add_limbs(source, std::min(limbs, to_.count_words()), target);
      }
      ticks += found * (10 * words + 5 * limbs);
      budget.spend(ticks);
      ticks_ += ticks;
      states_++;
    }
    return true;
  }

  static void add_limbs(const Limb* source, std::size_t limbs, Limb* target) {
    if (const Limb carry = add_multiple(target, source, limbs, 1)) target[limbs] += carry;
  }
  std::int64_t add_weighted(std::uint64_t source, const Number& weight, std::uint64_t& target);
  void keep_state(std::uint64_t source, std::uint64_t moves);
  void begin_stage(Budget& budget);
  std::size_t limbs_of_next_layer();
  void reserve(std::size_t more_bytes) const;

  // Without weights a count is limbs in its layer. With them it is 1 + a place among the numbers,
  // and with a trellis 1 + the number of its state.
  const bool is_weighted_;
  const Number factor_;
  Layer to_;
  std::vector<Move> moves_;
  std::vector<std::uint64_t> next_keys_;
  std::vector<Number> numbers_{1}, new_numbers_;
  Number scratch_;
  std::size_t slot_ = 0, number_bytes_ = 0, new_number_bytes_ = 0, most_bytes_ = 0;
  bool is_begun_ = false;
  double log_ways_ = 0;  // The counts of the latest layer sum to at most 2 to this power.
};

}  // namespace ienerve::compiled
