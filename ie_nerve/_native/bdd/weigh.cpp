#include "bdd/weigh.hpp"

#include <array>
#include <bit>
#include <unordered_map>

namespace ienerve::bdd {
namespace {

// The levels that an edge skips, as a product of free variables. Each run of levels is cut at its
// roundest number, so that long runs share their pieces.
class SkippedLevels {
 public:
  SkippedLevels(const Bdd& bdd, compiled::Circuit& circuit)
      : literals_(bdd.literals), circuit_(circuit) {}

  compiled::Node between(std::uint32_t first, std::uint32_t end) {
    if (first == end) return compiled::kTrue;
    if (first + 1 == end) return circuit_.leaves.of_free(variable_of(literals_[first]));
    compiled::Node& known = known_[std::uint64_t{first} << 32 | end];
    if (!known) {
      const std::uint32_t cut = (end - 1) & -std::bit_floor(first ^ (end - 1));
      known = circuit_.product(std::array{between(first, cut), between(cut, end)});
    }
    return known;
  }

 private:
  const std::vector<Literal>& literals_;
  compiled::Circuit& circuit_;
  std::unordered_map<std::uint64_t, compiled::Node> known_;
};

}  // namespace

compiled::Circuit as_circuit(const Bdd& bdd, Variable variables) {
  compiled::Circuit circuit(variables);
  SkippedLevels skipped(bdd, circuit);
  std::vector<compiled::Node> gates{compiled::kFalse, compiled::kTrue};
  const auto add_edge = [&](std::uint32_t next_level, std::uint32_t child) {
    if (child != Bdd::kNever) circuit.add(skipped.between(next_level, bdd.nodes[child].level));
    circuit.add(gates[child]);
    circuit.end_term();
  };
  for (const Bdd::Node node : std::span(bdd.nodes).subspan(gates.size())) {
    circuit.open_gate();
    circuit.add_literal(bdd.literals[node.level]);
    add_edge(node.level + 1, node.high);
    circuit.add_literal(negation(bdd.literals[node.level]));
    add_edge(node.level + 1, node.low);
    gates.push_back(circuit.close_gate());
  }
  circuit.open_gate();
  add_edge(0, bdd.root);
  circuit.root = circuit.close_gate();
  return circuit;
}

// Goes down level by level, with the weight of all ways to reach each node that is still ahead.
std::optional<Number> weigh(const Bdd& bdd, const Problem& problem, Budget& budget) {
  std::vector<Number> either;
  for (const Literal literal : bdd.literals)
    either.push_back(weight_of(problem, literal) + weight_of(problem, negation(literal)));

  // An edge weighs its literal, times both literals of each level that it skips.
  std::vector<Number> edge_weights[2];
  std::uint32_t next_level = 0;
  const auto edge_weight = [&](bool side, std::uint32_t child) -> const Number& {
    std::vector<Number>& known = edge_weights[side];
    const std::size_t skipped = bdd.nodes[child].level - next_level;
    while (known.size() <= skipped) {
      known.push_back(known.back() * either[next_level + known.size() - 1]);
      budget.spend(50 + 3 * known.back().limbs());
    }
    return known[skipped];
  };

  // Only the nodes that have been reached and not yet left hold a number.
  std::vector<Number> pool;
  std::vector<std::uint32_t> place_of(bdd.nodes.size(), ~0u), vacant;
  const auto reach = [&](std::uint32_t node, const Number& weight) {
    if (place_of[node] != ~0u) return void(pool[place_of[node]] += weight);
    if (vacant.empty()) vacant.push_back(pool.size()), pool.emplace_back();
    pool[place_of[node] = vacant.back()] = weight;
    vacant.pop_back();
  };

  edge_weights[0] = {1};
  reach(Bdd::kAlways, 0);
  reach(bdd.root, edge_weight(false, bdd.root));
  Number product;
  for (std::uint32_t index = bdd.nodes.size(); --index > Bdd::kAlways;) {
    const Bdd::Node node = bdd.nodes[index];
    if (place_of[index] == ~0u) continue;
    if (next_level != node.level + 1) {
      next_level = node.level + 1;
      edge_weights[0] = {weight_of(problem, negation(bdd.literals[node.level]))};
      edge_weights[1] = {weight_of(problem, bdd.literals[node.level])};
    }
    for (const bool side : {false, true}) {
      const std::uint32_t child = side ? node.high : node.low;
      if (child == Bdd::kNever) continue;
      const Number& factor = edge_weight(side, child);
      product = pool[place_of[index]];
      budget.spend(60 + product.limbs() * (2 + factor.limbs()));
      if (!factor.is_one()) product *= factor;
      reach(child, product);
    }
    vacant.push_back(place_of[index]);
    if (budget.exhausted()) return std::nullopt;
  }
  return pool[place_of[Bdd::kAlways]];
}

}  // namespace ienerve::bdd
