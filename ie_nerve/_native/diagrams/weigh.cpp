#include "diagrams/weigh.hpp"

namespace ienerve::diagrams {

// Goes down level by level, with the weight of all ways to reach each node that is still ahead.
std::optional<Number> weigh(const Function& function, const Problem& problem, Budget& budget) {
  std::vector<Number> either;
  for (const Literal literal : function.literals)
    either.push_back(weight_of(problem, literal) + weight_of(problem, negation(literal)));

  // An edge weighs its literal, times both literals of each level that it skips.
  std::vector<Number> edge_weights[2];
  std::uint32_t next_level = 0;
  const auto edge_weight = [&](bool side, std::uint32_t child) -> const Number& {
    std::vector<Number>& known = edge_weights[side];
    const std::size_t skipped = function.nodes[child].level - next_level;
    while (known.size() <= skipped) {
      known.push_back(known.back() * either[next_level + known.size() - 1]);
      budget.spend(50 + 3 * known.back().limbs());
    }
    return known[skipped];
  };

  // Only the nodes that have been reached and not yet left hold a number.
  std::vector<Number> pool;
  std::vector<std::uint32_t> place_of(function.nodes.size(), ~0u), vacant;
  const auto reach = [&](std::uint32_t node, const Number& weight) {
    if (place_of[node] != ~0u) return void(pool[place_of[node]] += weight);
    if (vacant.empty()) vacant.push_back(pool.size()), pool.emplace_back();
    pool[place_of[node] = vacant.back()] = weight;
    vacant.pop_back();
  };

  edge_weights[0] = {1};
  reach(Function::kAlways, 0);
  reach(function.root, edge_weight(false, function.root));
  Number product;
  for (std::uint32_t index = function.nodes.size(); --index > Function::kAlways;) {
    const Function::Node node = function.nodes[index];
    if (place_of[index] == ~0u) continue;
    if (next_level != node.level + 1) {
      next_level = node.level + 1;
      edge_weights[0] = {weight_of(problem, negation(function.literals[node.level]))};
      edge_weights[1] = {weight_of(problem, function.literals[node.level])};
    }
    for (const bool side : {false, true}) {
      const std::uint32_t child = side ? node.high : node.low;
      if (child == Function::kNever) continue;
      const Number& factor = edge_weight(side, child);
      product = pool[place_of[index]];
      budget.spend(60 + product.limbs() * (2 + factor.limbs()));
      if (!factor.is_one()) product *= factor;
      reach(child, product);
    }
    vacant.push_back(place_of[index]);
    if (budget.exhausted()) return std::nullopt;
  }
  return pool[place_of[Function::kAlways]];
}

}  // namespace ienerve::diagrams
