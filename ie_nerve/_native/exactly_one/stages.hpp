// The plan of a sweep, which takes the groups one after the other.
//
// Between two stages, all that matters of the past is which later values are still possible, and
// which groups are still open. Two such facts that the same past values undo are always equal, and
// share a bit of the key. So the key of an assignment problem has one bit for each column.
#pragma once

#include <array>

#include "exactly_one/model.hpp"

namespace ienerve::exactly_one {

inline constexpr std::size_t kMostKeyWords = 4;

// Bit 0 stands for the facts that nothing has touched, and is always set.
using Mask = std::array<std::uint64_t, kMostKeyWords>;

struct Move {
  Mask needed{}, barred{};     // Of the old key: the bit that must be set, and those that must not.
  Mask kept{};                 // Of the new key.
  std::optional<Value> value;  // None passes over a group that another has given its value.
};

struct Stage {
  // A key leads nowhere if it has the bit `open` but none of `values`.
  struct Check {
    Mask open, values;
    bool operator==(const Check&) const = default;
  };
  struct Copy {
    std::uint32_t from, to;
  };

  std::vector<Check> checks;
  std::vector<Copy> copies;  // Turn an old key into a new one, before a move clears some bits.
  std::vector<Move> moves;
  std::size_t bits = 0;  // That the new key uses.
};

struct Plan {
  std::vector<Stage> stages;
  std::size_t key_words = 1;
};

// None under a projection, or if a key would take more than so many words.
std::optional<Plan> plan_sweep(const Model& model, std::size_t most_key_words);

}  // namespace ienerve::exactly_one
