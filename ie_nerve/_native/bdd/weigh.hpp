// What one finished BDD gives: its weighted count, or a circuit.
#pragma once

#include "bdd/bdd.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::bdd {

inline Number weight_of(const Problem& problem, Literal literal) {
  if (problem.weights.empty()) return 1;
  const auto& weights = problem.weights[variable_of(literal)];
  return is_negative(literal) ? weights.second : weights.first;
}

// Over the BDD's own variables. None if the budget ends first.
std::optional<Number> weigh(const Bdd& bdd, const Problem& problem, Budget& budget);

// A decision-DNNF for so many variables. It names those of the BDD alone, and is smooth in them.
compiled::Circuit as_circuit(const Bdd& bdd, Variable variables);

}  // namespace ienerve::bdd
