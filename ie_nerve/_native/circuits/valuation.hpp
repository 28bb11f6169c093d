// The weighted count of every node of a circuit, from which marginals and samples follow.
// Nothing here divides, so weights may be zero, negative or complex.
//
// Each pass ends early once its control stops. What it leaves is then of no use.
#pragma once

#include <deque>

#include "circuits/circuit.hpp"
#include "circuits/random.hpp"
#include "common/control.hpp"
#include "common/number.hpp"

namespace ienerve::circuits {

class Valuation {
 public:
  // There is a pair of weights for each variable, or none at all. The circuit must outlive this.
  Valuation(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
            Control& control);

  // Where the `assumed` literals hold. It shares the values that they leave alone with `base`,
  // which must outlive it.
  Valuation(const Valuation& base, std::span<const Literal> assumed, Control& control);

  Valuation(const Valuation&) = delete;

  Variable variables() const { return circuit_.gates.leaves.variables; }
  const Number& count() const { return *values_[circuit_.root]; }

  // For each variable, the count of the models in which it is true.
  std::vector<Number> marginals(Control& control) const;

  // Models in proportion to their weights, which must be whole, not negative, and not all 0.
  Columns draw(std::size_t number, Random& random, Control& control) const;

 private:
  const Number* kept(Number value) { return &own_.emplace_back(std::move(value)); }
  void evaluate(Node gate);

  const Circuit& circuit_;
  std::vector<const Number*> values_;  // By node.
  std::deque<Number> own_;
};

}  // namespace ienerve::circuits
