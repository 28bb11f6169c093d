// Exact samples of a CNF that many assignments satisfy: draw any, and keep those that do.
#pragma once

#include <array>

#include "circuits/random.hpp"
#include "common/budget.hpp"
#include "common/jagged.hpp"
#include "common/literal.hpp"

namespace ienerve::circuits {

// Tests many assignments at once against some clauses.
class Sieve {
 public:
  using Batch = std::array<Lanes, 4>;

  explicit Sieve(std::vector<Clause> clauses);

  // The lanes that satisfy them all, given those in which each literal is true.
  Batch survivors(std::span<const Batch> truths, Budget& budget) const;

 private:
  Batch sift(std::span<const Batch> truths, Budget& budget) const;

  Jagged<Literal> clauses_;  // The shortest first, since they reject most.
};

class Rejection {
 public:
  // There is a coin for each variable.
  Rejection(PackedClauses clauses, std::vector<Coin> coins);

  Variable variables() const { return coins_.size(); }

  // Draws until there are so many models, or the budget ends. Returns how many it found.
  std::size_t draw(Columns& models, std::size_t wanted, Random& random, Budget& budget) const;

 private:
  using Batch = Sieve::Batch;

  Sieve sieve_;
  std::vector<Coin> coins_;
};

}  // namespace ienerve::circuits
