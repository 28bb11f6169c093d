// The weight of the assignments that satisfy one finished diagram.
#pragma once

#include "diagrams/function.hpp"

namespace ienerve::diagrams {

inline Number weight_of(const Problem& problem, Literal literal) {
  if (problem.weights.empty()) return 1;
  const auto& weights = problem.weights[variable_of(literal)];
  return is_negative(literal) ? weights.second : weights.first;
}

// Over the function's own variables. None if the budget ends first.
std::optional<Number> weigh(const Function& function, const Problem& problem, Budget& budget);

}  // namespace ienerve::diagrams
