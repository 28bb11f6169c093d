#include "bdd/manager.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace ienerve::bdd {

Manager::Manager(Variable variables)
    : nodes_{{variables, kTrue, kTrue, 0}},
      tables_(variables),
      levels_(variables + 1),
      memos_(256),
      is_quantified_(variables) {
  std::iota(levels_.begin(), levels_.end(), 0);
  at_level_ = levels_;
}

Edge Manager::node(Variable variable, Edge low, Edge high) {
  if (low == high) return low;
  const Edge negated = high & 1;
  low ^= negated, high ^= negated;
  const Table& table = tables_[variable];
  std::uint32_t index = table.chains[hash_of(low, high) & (table.chains.size() - 1)];
  for (; index; index = nodes_[index].next)
    if (nodes_[index].low == low && nodes_[index].high == high) return 2 * index + negated;

  if (free_) {
    index = std::exchange(free_, nodes_[free_].next);
  } else {
    index = nodes_.size();
    nodes_.emplace_back();
  }
  nodes_[index] = {variable, low, high, 0};
  used_++;
  link(index);
  return 2 * index + negated;
}

void Manager::link(std::uint32_t index) {
  Node& linked = nodes_[index];
  Table& table = tables_[linked.variable];
  if (++table.size > table.chains.size()) rehash(table, 4 * table.chains.size());
  std::uint32_t& chain = table.chains[hash_of(linked.low, linked.high) & (table.chains.size() - 1)];
  linked.next = std::exchange(chain, index);
}

void Manager::release(std::uint32_t index) {
  nodes_[index].next = std::exchange(free_, index);
  used_--;
}

void Manager::rehash(Table& table, std::size_t chains) {
  for (std::uint32_t index : std::exchange(table.chains, std::vector<std::uint32_t>(chains)))
    while (index) {
      Node& moved = nodes_[index];
      std::uint32_t& chain = table.chains[hash_of(moved.low, moved.high) & (chains - 1)];
      index = std::exchange(moved.next, std::exchange(chain, index));
    }
}

void Manager::charge() {
  budget->spend(used_ < 1 << 15 ? 45 : used_ < 1 << 18 ? 110 : 300);
  if (budget->exhausted()) throw OutOfWork();
  if (used_ >= node_limit) throw NodeLimit();
  if (used_ > 2 * memos_.size()) memos_.assign(4 * memos_.size(), {});
}

Edge Manager::bdd_and(Edge left, Edge right) {
  if (left > right) std::swap(left, right);
  if (left == kTrue || left == right) return right;
  if (left == kFalse || left == complement(right)) return kFalse;
  if (const Memo& known = memo(0, left, right);
      known.left == left && known.right == right && !known.operation)
    return known.result;
  charge();

  const std::uint32_t top = std::min(level(left), level(right));
  const bool first = level(left) == top, second = level(right) == top;
  const Edge when_false = bdd_and(first ? low(left) : left, second ? low(right) : right);
  const Edge when_true = bdd_and(first ? high(left) : left, second ? high(right) : right);
  const Edge result = node(at_level_[top], when_false, when_true);
  memo(0, left, right) = {0, left, right, result};
  return result;
}

Edge Manager::ite(Literal condition, Edge then, Edge otherwise) {
  if (is_negative(condition)) std::swap(then, otherwise);
  const Variable variable = variable_of(condition);
  charge();
  if (levels_[variable] < std::min(level(then), level(otherwise)))
    return node(variable, otherwise, then);
  const Edge holds = of_literal(positive(variable));
  const Edge first = bdd_and(holds, then);
  return bdd_or(first, bdd_and(complement(holds), otherwise));
}

Edge Manager::and_exists(const std::vector<Variable>& variables, Edge left, Edge right) {
  if (variables.empty()) return bdd_and(left, right);
  if (variables != quantified_) {
    for (const Variable each : quantified_) is_quantified_[each] = false;
    for (const Variable each : quantified_ = variables) is_quantified_[each] = true;
    quantifier_++;
  }
  deepest_quantified_ = 0;
  for (const Variable each : variables)
    deepest_quantified_ = std::max(deepest_quantified_, levels_[each]);
  return quantify(left, right);
}

Edge Manager::quantify(Edge left, Edge right) {
  if (left > right) std::swap(left, right);
  if (left == kFalse || right == kFalse || left == complement(right)) return kFalse;
  const std::uint32_t top = std::min(level(left), level(right));
  if (top > deepest_quantified_) return bdd_and(left, right);
  if (const Memo& known = memo(quantifier_, left, right);
      known.left == left && known.right == right && known.operation == quantifier_)
    return known.result;
  charge();

  const bool first = level(left) == top, second = level(right) == top;
  const bool goes = is_quantified_[at_level_[top]];
  Edge result = quantify(first ? low(left) : left, second ? low(right) : right);
  if (!goes || result != kTrue) {
    const Edge when_true = quantify(first ? high(left) : left, second ? high(right) : right);
    result = goes ? bdd_or(result, when_true) : node(at_level_[top], result, when_true);
  }
  memo(quantifier_, left, right) = {quantifier_, left, right, result};
  return result;
}

std::vector<Edge> Manager::reachable(std::span<const Edge> roots) {
  visited_.resize(nodes_.size());
  std::vector<Edge> found;
  const auto visit = [&](Edge edge) {
    if (edge <= kFalse || visited_[edge / 2]) return;
    visited_[edge / 2] = true;
    found.push_back(edge & ~1u);
  };
  for (const Edge root : roots) visit(root);
  for (std::size_t next = 0; next < found.size(); next++) {
    visit(low(found[next]));
    visit(high(found[next]));
  }
  for (const Edge edge : found) visited_[edge / 2] = false;
  budget->spend(20 * found.size() + roots.size());
  return found;
}

void Manager::collect(std::span<const Edge> roots) {
  std::vector<bool> needed(nodes_.size());
  std::vector<std::uint32_t> sizes(variables());
  for (const Edge edge : reachable(roots)) {
    needed[edge / 2] = true;
    sizes[variable(edge)]++;
  }
  for (Variable each = 0; each < variables(); each++)
    tables_[each] = {std::vector<std::uint32_t>(std::bit_ceil(sizes[each] + 4)), 0};
  free_ = 0;
  used_ = nodes_.size() - 1;
  for (std::uint32_t index = nodes_.size(); --index;) needed[index] ? link(index) : release(index);
  std::ranges::fill(memos_, Memo{});
  budget->spend(6 * nodes_.size() + 40 * variables());
}

}  // namespace ienerve::bdd
