#include "bdd/bdd.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <utility>

namespace ienerve::bdd {
namespace {

// For each node, the level of its highest parent plus 1; 0 for the root.
std::vector<std::uint32_t> first_reached(const Bdd& bdd) {
  std::vector<std::uint32_t> first(bdd.nodes.size(), ~0u);
  first[bdd.root] = 0;
  for (std::size_t index = Bdd::kAlways + 1; index < bdd.nodes.size(); index++) {
    const Bdd::Node node = bdd.nodes[index];
    for (const std::uint32_t child : {node.low, node.high})
      first[child] = std::min(first[child], node.level + 1);
  }
  return first;
}

// Swaps of neighbouring levels generate all orders, so it is enough that each such pair is
// symmetric, as it stands or with the lower literal negated.
void find_symmetry(Bdd& bdd) {
  const std::vector<std::uint32_t> first = first_reached(bdd);
  std::vector<bool> unlike(bdd.literals.size()), unlike_negated(bdd.literals.size());
  for (std::size_t index = Bdd::kAlways + 1; index < bdd.nodes.size(); index++) {
    const Bdd::Node node = bdd.nodes[index];
    if (first[index] != node.level) return;
    if (node.level + 1 == bdd.literals.size()) continue;
    const auto below = [&](std::uint32_t child) {
      const Bdd::Node next = bdd.nodes[child];
      return next.level == node.level + 1 ? next : Bdd::Node{0, child, child};
    };
    if (below(node.low).high != below(node.high).low) unlike[node.level + 1] = true;
    if (below(node.low).low != below(node.high).high) unlike_negated[node.level + 1] = true;
  }
  std::vector<bool> negated(bdd.literals.size());
  for (std::size_t level = 1; level < negated.size(); level++) {
    if (unlike[level] && unlike_negated[level]) return;
    negated[level] = negated[level - 1] != unlike[level];
  }
  for (std::size_t level = 0; level < negated.size(); level++)
    if (negated[level]) bdd.literals[level] = negation(bdd.literals[level]);
  for (Bdd::Node& node : std::span(bdd.nodes).subspan(Bdd::kAlways + 1))
    if (negated[node.level]) std::swap(node.low, node.high);
  bdd.symmetric = true;
}

// Both ascend, and each number is left once.
void merge_into(std::vector<std::int64_t>& target, std::span<const std::int64_t> more) {
  const auto middle = target.insert(target.end(), more.begin(), more.end());
  std::ranges::inplace_merge(target, middle);
  target.erase(std::unique(target.begin(), target.end()), target.end());
}

// Adds the nodes of one level, each once.
class LevelMaker {
 public:
  LevelMaker(Bdd& bdd, std::uint32_t level) : bdd_(bdd), level_(level) {}

  std::uint32_t node(std::uint32_t low, std::uint32_t high) {
    if (low == high) return low;
    const auto [place, is_new] = made_.try_emplace(std::uint64_t{low} << 32 | high);
    if (is_new) place->second = bdd_.add(level_, low, high);
    return place->second;
  }

 private:
  Bdd& bdd_;
  const std::uint32_t level_;
  std::unordered_map<std::uint64_t, std::uint32_t> made_;
};

}  // namespace

Bdd::Bdd(std::vector<Literal> by_level) : literals(std::move(by_level)) {
  for (const std::uint32_t constant : {kNever, kAlways})
    nodes.push_back({std::uint32_t(literals.size()), constant, constant});
}

std::uint32_t Bdd::add(std::uint32_t level, std::uint32_t low, std::uint32_t high) {
  if (low == high) return low;
  nodes.push_back({level, low, high});
  return nodes.size() - 1;
}

std::vector<std::uint32_t> Bdd::widths() const {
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

std::vector<Literal> Bdd::literals_along(std::span<const std::uint32_t> ranks) const {
  std::vector<Literal> sorted = literals;
  if (symmetric)
    std::ranges::sort(sorted, {}, [&](Literal each) { return ranks[variable_of(each)]; });
  return sorted;
}

Bdd extract(Manager& manager, Edge root, std::span<const Variable> names) {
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

  Bdd bdd(std::move(literals));
  index_of[kTrue] = Bdd::kAlways;
  for (std::uint32_t level = by_level.size(); level--;)
    for (const Edge edge : by_level[level])
      index_of[edge] = bdd.add(level, index_of[manager.low(edge)], index_of[manager.high(edge)]);
  bdd.root = index_of[root];
  find_symmetry(bdd);
  manager.budget->spend(100 * bdd.nodes.size() + manager.edge_bound());
  return bdd;
}

Bdd of_clause(const Clause& clause) {
  Bdd bdd(clause);
  for (std::uint32_t level = clause.size(); level--;)
    bdd.root = bdd.add(level, bdd.root, Bdd::kAlways);
  bdd.symmetric = true;
  return bdd;
}

Bdd of_parity(const Clause& literals) {
  Bdd bdd(literals);
  std::uint32_t odd = Bdd::kNever, even = Bdd::kAlways;
  for (std::uint32_t level = literals.size(); level--;) {
    const std::uint32_t longer_odd = bdd.add(level, odd, even);
    if (level) even = bdd.add(level, even, odd);
    odd = longer_odd;
  }
  bdd.root = odd;
  bdd.symmetric = true;
  return bdd;
}

Bdd of_counts(const Clause& literals, const std::vector<bool>& holds) {
  Bdd bdd(literals);
  std::vector<std::uint32_t> layer(holds.begin(), holds.end());  // By the true literals above.
  for (std::uint32_t level = literals.size(); level--;) {
    LevelMaker maker(bdd, level);
    for (std::size_t count = 0; count <= level; count++)
      layer[count] = maker.node(layer[count], layer[count + 1]);
  }
  bdd.root = layer[0];
  bdd.symmetric = true;
  return bdd;
}

std::optional<Bdd> of_sum(const Clause& literals, std::span<const std::int64_t> coefficients,
                          std::int64_t least, std::int64_t most, std::size_t most_nodes) {
  std::vector<std::int64_t> ahead(literals.size() + 1);
  for (std::size_t level = literals.size(); level--;)
    ahead[level] = ahead[level + 1] + coefficients[level];
  const auto verdict = [&](std::size_t level, std::int64_t sum) -> std::optional<std::uint32_t> {
    if (sum > most || sum + ahead[level] < least || least > most) return Bdd::kNever;
    if (sum >= least && sum + ahead[level] <= most) return Bdd::kAlways;
    return std::nullopt;
  };

  // Near the end, few sums make a difference: those from which some of the remaining terms just
  // reach a bound or pass it. Any other is as good as the next lower of these. So n terms of any
  // size take about 2^(n/2) nodes a level.
  std::vector<std::vector<std::int64_t>> steps(literals.size() + 1);
  if (least > 0) steps.back().push_back(least);
  if (most < ahead[0] && least <= most) steps.back().push_back(most + 1);
  for (std::size_t level = literals.size(); level--;) {
    const std::vector<std::int64_t>& later = steps[level + 1];
    if (later.size() > most_nodes / 8 || later.size() >> std::min<std::size_t>(level, 63) ||
        std::int64_t(8 * later.size()) > ahead[level] + 16)
      break;
    if (later.size() > 1024) interruption_point();
    for (const std::int64_t sum : later) steps[level].push_back(sum - coefficients[level]);
    merge_into(steps[level], later);
  }
  const auto rounded = [&](std::size_t level, std::int64_t sum) -> std::int64_t {
    const auto above = std::ranges::upper_bound(steps[level], sum);
    return above == steps[level].begin() ? sum : std::max<std::int64_t>(0, above[-1]);
  };

  // The sums that leave the verdict open at each level, in ascending order.
  std::vector<std::vector<std::int64_t>> open(literals.size() + 1);
  std::vector<std::int64_t> sums{0};
  for (std::size_t level = 0; level < literals.size(); level++) {
    std::erase_if(sums, [&](std::int64_t sum) { return verdict(level, sum).has_value(); });
    for (std::int64_t& sum : sums) sum = rounded(level, sum);
    sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
    if (sums.size() > most_nodes) return std::nullopt;
    most_nodes -= sums.size();
    if (sums.size() > 1024) interruption_point();
    open[level] = sums;
    for (std::int64_t& sum : sums) sum += coefficients[level];
    merge_into(sums, open[level]);
  }

  Bdd bdd(literals);
  std::vector<std::uint32_t> below, layer;
  const auto node_for = [&](std::size_t level, std::int64_t sum) {
    if (const auto constant = verdict(level, sum)) return *constant;
    return below[std::ranges::upper_bound(open[level], sum) - open[level].begin() - 1];
  };
  for (std::uint32_t level = literals.size(); level--; std::swap(below, layer)) {
    LevelMaker maker(bdd, level);
    layer.clear();
    if (open[level].size() > 1024) interruption_point();
    for (const std::int64_t sum : open[level]) {
      const std::uint32_t low = node_for(level + 1, sum);
      const std::uint32_t high = node_for(level + 1, sum + coefficients[level]);
      layer.push_back(maker.node(low, high));
    }
  }
  bdd.root = node_for(0, 0);
  bdd.symmetric =
      std::ranges::adjacent_find(coefficients, std::not_equal_to()) == coefficients.end();
  return bdd;
}

}  // namespace ienerve::bdd
