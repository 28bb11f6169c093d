#include "diagrams/function.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <utility>

namespace ienerve::diagrams {
namespace {

// For each node, the level of its highest parent plus 1; 0 for the root.
std::vector<std::uint32_t> first_reached(const Function& function) {
  std::vector<std::uint32_t> first(function.nodes.size(), ~0u);
  first[function.root] = 0;
  for (std::size_t index = Function::kAlways + 1; index < function.nodes.size(); index++) {
    const Function::Node node = function.nodes[index];
    for (const std::uint32_t child : {node.low, node.high})
      first[child] = std::min(first[child], node.level + 1);
  }
  return first;
}

// Swaps of neighbouring levels generate all orders, so it is enough that each such pair is
// symmetric, as it stands or with the lower literal negated.
void find_symmetry(Function& function) {
  const std::vector<std::uint32_t> first = first_reached(function);
  std::vector<bool> unlike(function.literals.size()), unlike_negated(function.literals.size());
  for (std::size_t index = Function::kAlways + 1; index < function.nodes.size(); index++) {
    const Function::Node node = function.nodes[index];
    if (first[index] != node.level) return;
    if (node.level + 1 == function.literals.size()) continue;
    const auto below = [&](std::uint32_t child) {
      const Function::Node next = function.nodes[child];
      return next.level == node.level + 1 ? next : Function::Node{0, child, child};
    };
    if (below(node.low).high != below(node.high).low) unlike[node.level + 1] = true;
    if (below(node.low).low != below(node.high).high) unlike_negated[node.level + 1] = true;
  }
  std::vector<bool> negated(function.literals.size());
  for (std::size_t level = 1; level < negated.size(); level++) {
    if (unlike[level] && unlike_negated[level]) return;
    negated[level] = negated[level - 1] != unlike[level];
  }
  for (std::size_t level = 0; level < negated.size(); level++)
    if (negated[level]) function.literals[level] = negation(function.literals[level]);
  for (Function::Node& node : std::span(function.nodes).subspan(Function::kAlways + 1))
    if (negated[node.level]) std::swap(node.low, node.high);
  function.symmetric = true;
}

// Adds the nodes of one level, each once.
class LevelMaker {
 public:
  LevelMaker(Function& function, std::uint32_t level) : function_(function), level_(level) {}

  std::uint32_t node(std::uint32_t low, std::uint32_t high) {
    if (low == high) return low;
    const auto [place, is_new] = made_.try_emplace(std::uint64_t{low} << 32 | high);
    if (is_new) place->second = function_.add(level_, low, high);
    return place->second;
  }

 private:
  Function& function_;
  const std::uint32_t level_;
  std::unordered_map<std::uint64_t, std::uint32_t> made_;
};

}  // namespace

Function::Function(std::vector<Literal> by_level) : literals(std::move(by_level)) {
  for (const std::uint32_t constant : {kNever, kAlways})
    nodes.push_back({std::uint32_t(literals.size()), constant, constant});
}

std::uint32_t Function::add(std::uint32_t level, std::uint32_t low, std::uint32_t high) {
  if (low == high) return low;
  nodes.push_back({level, low, high});
  return nodes.size() - 1;
}

std::vector<std::uint32_t> Function::widths() const {
  const std::vector<std::uint32_t> first = first_reached(*this);
  std::vector<std::uint32_t> widths(literals.size() + 2);
  for (std::size_t index = kAlways; index < nodes.size(); index++)
    if (first[index] != ~0u) {
      widths[first[index]]++;
      widths[nodes[index].level + 1]--;
    }
  std::partial_sum(widths.begin(), widths.end(), widths.begin());
  widths.pop_back();
  return widths;
}

std::vector<Literal> Function::literals_along(std::span<const std::uint32_t> ranks) const {
  std::vector<Literal> sorted = literals;
  if (symmetric)
    std::ranges::sort(sorted, {}, [&](Literal each) { return ranks[variable_of(each)]; });
  return sorted;
}

Function extract(Manager& manager, Edge root, std::span<const Variable> names) {
  std::vector<std::uint32_t> index_of(manager.edge_bound());
  std::vector<std::vector<Edge>> by_level(manager.variables());
  const auto visit = [&](Edge edge) {
    if (edge > kFalse && !std::exchange(index_of[edge], 1))
      by_level[manager.level(edge)].push_back(edge);
  };
  visit(root);
  std::vector<Literal> literals;
  for (const std::vector<Edge>& edges : by_level) {
    if (!edges.empty()) literals.push_back(positive(names[manager.variable(edges[0])]));
    for (const Edge edge : edges) visit(manager.low(edge)), visit(manager.high(edge));
  }
  std::erase(by_level, std::vector<Edge>{});

  Function function(std::move(literals));
  index_of[kTrue] = Function::kAlways;
  for (std::uint32_t level = by_level.size(); level--;)
    for (const Edge edge : by_level[level])
      index_of[edge] =
          function.add(level, index_of[manager.low(edge)], index_of[manager.high(edge)]);
  function.root = index_of[root];
  find_symmetry(function);
  manager.budget->spend(100 * function.nodes.size() + manager.edge_bound());
  return function;
}

Function of_clause(const Clause& clause) {
  Function function(clause);
  for (std::uint32_t level = clause.size(); level--;)
    function.root = function.add(level, function.root, Function::kAlways);
  function.symmetric = true;
  return function;
}

Function of_parity(const Clause& literals) {
  Function function(literals);
  std::uint32_t odd = Function::kNever, even = Function::kAlways;
  for (std::uint32_t level = literals.size(); level--;) {
    const std::uint32_t longer_odd = function.add(level, odd, even);
    if (level) even = function.add(level, even, odd);
    odd = longer_odd;
  }
  function.root = odd;
  function.symmetric = true;
  return function;
}

Function of_counts(const Clause& literals, const std::vector<bool>& holds) {
  Function function(literals);
  std::vector<std::uint32_t> layer(holds.begin(), holds.end());  // By the true literals above.
  for (std::uint32_t level = literals.size(); level--;) {
    LevelMaker maker(function, level);
    for (std::size_t count = 0; count <= level; count++)
      layer[count] = maker.node(layer[count], layer[count + 1]);
  }
  function.root = layer[0];
  function.symmetric = true;
  return function;
}

std::optional<Function> of_sum(const Clause& literals, std::span<const std::int64_t> coefficients,
                               std::int64_t least, std::int64_t most, std::size_t most_nodes) {
  std::vector<std::int64_t> ahead(literals.size() + 1);
  for (std::size_t level = literals.size(); level--;)
    ahead[level] = ahead[level + 1] + coefficients[level];
  const auto verdict = [&](std::size_t level, std::int64_t sum) -> std::optional<std::uint32_t> {
    if (sum > most || sum + ahead[level] < least || least > most) return Function::kNever;
    if (sum >= least && sum + ahead[level] <= most) return Function::kAlways;
    return std::nullopt;
  };

  // The sums that leave the verdict open at each level, in ascending order.
  std::vector<std::vector<std::int64_t>> open(literals.size() + 1);
  std::vector<std::int64_t> sums{0};
  for (std::size_t level = 0; level < literals.size(); level++) {
    std::erase_if(sums, [&](std::int64_t sum) { return verdict(level, sum).has_value(); });
    if (sums.size() > most_nodes) return std::nullopt;
    most_nodes -= sums.size();
    for (const std::int64_t sum : open[level] = sums) sums.push_back(sum + coefficients[level]);
    std::ranges::inplace_merge(sums, sums.begin() + open[level].size());
    sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
  }

  Function function(literals);
  std::vector<std::uint32_t> below, layer;
  const auto node_for = [&](std::size_t level, std::int64_t sum) {
    if (const auto constant = verdict(level, sum)) return *constant;
    return below[std::ranges::lower_bound(open[level], sum) - open[level].begin()];
  };
  for (std::uint32_t level = literals.size(); level--; std::swap(below, layer)) {
    LevelMaker maker(function, level);
    layer.clear();
    for (const std::int64_t sum : open[level]) {
      const std::uint32_t low = node_for(level + 1, sum);
      const std::uint32_t high = node_for(level + 1, sum + coefficients[level]);
      layer.push_back(maker.node(low, high));
    }
  }
  function.root = node_for(0, 0);
  function.symmetric =
      std::ranges::adjacent_find(coefficients, std::not_equal_to()) == coefficients.end();
  return function;
}

}  // namespace ienerve::diagrams
