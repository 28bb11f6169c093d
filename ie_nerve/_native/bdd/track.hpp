// A BDD as an automaton that reads its literals one after the other. Its states at each level are
// the nodes that can be reached there, numbered from 0.
#pragma once

#include <array>

#include "bdd/bdd.hpp"

namespace ienerve::bdd {

constexpr std::uint32_t kNoState = ~0u;

// The state that each one leads to for a false and a true variable, or kNoState.
using Moves = std::vector<std::array<std::uint32_t, 2>>;

class Track {
 public:
  explicit Track(std::shared_ptr<const Bdd> bdd)
      : bdd_(std::move(bdd)), layer_{bdd_->root}, numbers_(bdd_->nodes.size(), kNoState) {}

  std::uint32_t level() const { return level_; }
  bool is_finished() const { return level_ == bdd_->literals.size(); }

  Moves advance(Literal literal) {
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
        move[holds != is_negative(literal)] = numbers_[child];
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
