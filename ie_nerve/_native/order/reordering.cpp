#include "order/reordering.hpp"

#include <algorithm>

namespace ienerve {

Elimination reordered(const Elimination& elimination, const std::vector<std::uint32_t>& steps,
                      const std::vector<Clause>& clauses) {
  Elimination result;
  result.variables = elimination.variables;
  for (const std::uint32_t step : steps) result.order.push_back(elimination.order[step]);

  const std::vector<std::uint32_t> step_of = result.steps();
  std::vector<std::vector<Variable>> bags(result.variables);
  const auto hand_over = [&](const std::vector<Variable>& clique) {
    if (clique.empty()) return;
    const Variable first = std::ranges::min(clique, {}, [&](Variable v) { return step_of[v]; });
    for (const Variable other : clique)
      if (other != first) bags[first].push_back(other);
  };
  std::vector<Variable> clique;
  for (const Clause& clause : clauses) {
    clique.clear();
    for (const Literal literal : clause) clique.push_back(variable_of(literal));
    hand_over(clique);
  }
  for (const Variable variable : result.order) {
    clique = std::move(bags[variable]);
    std::ranges::sort(clique);
    clique.erase(std::unique(clique.begin(), clique.end()), clique.end());
    result.later.append(clique);
    hand_over(clique);
  }
  return result;
}

}  // namespace ienerve
