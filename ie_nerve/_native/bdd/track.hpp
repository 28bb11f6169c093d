// A BDD as an automaton that reads its literals one after the other. Its states at each level are
// the nodes that can be reached there, numbered from 0.
#pragma once

#include <array>

#include "bdd/bdd.hpp"

namespace ienerve::bdd {

constexpr std::uint32_t kNoState = ~0u;

// The state that each one leads to for a false and a true literal, or kNoState.
using Moves = std::vector<std::array<std::uint32_t, 2>>;

// The same for a false and a true variable.
inline Moves by_variable(Moves moves, Literal literal) {
  if (is_negative(literal))
    for (auto& [low, high] : moves) std::swap(low, high);
  return moves;
}

class Track {
 public:
  explicit Track(const std::shared_ptr<const Bdd>& bdd) : Track(bdd, {bdd->root}) {}
  // The roots are the states of the first level.
  Track(std::shared_ptr<const Bdd> bdd, std::vector<std::uint32_t> roots)
      : bdd_(std::move(bdd)), layer_(std::move(roots)), numbers_(bdd_->nodes.size(), kNoState) {}

  std::size_t states() const { return layer_.size(); }

  Moves advance() {
    Moves moves;
    std::vector<std::uint32_t> next;
    for (const std::uint32_t index : layer_) {
      const Bdd::Node node = bdd_->nodes[index];
      std::array<std::uint32_t, 2>& move = moves.emplace_back();
      for (const bool holds : {false, true}) {
        const std::uint32_t child = node.level > level_ ? index : holds ? node.high : node.low;
        if (child != Bdd::kNever && numbers_[child] == kNoState) {
          numbers_[child] = next.size();
          next.push_back(child);
        }
        move[holds] = numbers_[child];
      }
    }
    for (const std::uint32_t index : layer_ = std::move(next)) numbers_[index] = kNoState;
    level_++;
    return moves;
  }

 private:
  std::shared_ptr<const Bdd> bdd_;
  std::vector<std::uint32_t> layer_, numbers_;
  std::uint32_t level_ = 0;
};

}  // namespace ienerve::bdd
