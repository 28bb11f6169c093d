// Exact samples of a CNF that many assignments satisfy: draw any, and keep those that do.
#pragma once

#include <array>

#include "circuits/random.hpp"
#include "common/budget.hpp"
#include "common/jagged.hpp"
#include "common/literal.hpp"

namespace ienerve::circuits {

class Rejection {
 public:
  // There is a coin for each variable.
  Rejection(PackedClauses clauses, std::vector<Coin> coins);

  Variable variables() const { return coins_.size(); }

  // Draws until there are so many models, or the budget ends. Returns how many it found.
  std::size_t draw(Columns& models, std::size_t wanted, Random& random, Budget& budget) const;

 private:
  using Batch = std::array<Lanes, 4>;

  Batch survivors(std::span<const Batch> truths, Budget& budget) const;

  Jagged<Literal> clauses_;  // The shortest first, since they reject most.
  std::vector<Coin> coins_;
};

}  // namespace ienerve::circuits
