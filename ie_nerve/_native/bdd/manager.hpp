// Reduced ordered binary decision diagrams (BDDs), in which equal parts are stored once. An edge
// may negate its node, but a node's high edge never does, so each function has exactly one edge.
// Nodes stay where they are, so edges outlive collecting and reordering.
#pragma once

#include <span>
#include <vector>

#include "common/budget.hpp"
#include "common/literal.hpp"

namespace ienerve::bdd {

using Edge = std::uint32_t;  // Twice the node, plus 1 if it is negated.
constexpr Edge kTrue = 0, kFalse = 1;
constexpr Edge complement(Edge edge) { return edge ^ 1; }

// An operation that throws one of these has changed no edge, and can be tried again.
struct OutOfWork {};
struct NodeLimit {};

class Manager {
 public:
  static constexpr std::size_t kBytesPerNode = 48;  // With its share of the tables, as they grow.

  // At first, variable i is at level i. Level 0 is the root's.
  explicit Manager(Variable variables);

  Variable variables() const { return tables_.size(); }
  Variable variable(Edge edge) const { return nodes_[edge / 2].variable; }
  std::uint32_t level(Edge edge) const { return levels_[variable(edge)]; }
  std::uint32_t level_of(Variable variable) const { return levels_[variable]; }
  Edge low(Edge edge) const { return nodes_[edge / 2].low ^ (edge & 1); }
  Edge high(Edge edge) const { return nodes_[edge / 2].high ^ (edge & 1); }
  std::size_t nodes() const { return used_; }
  std::size_t edge_bound() const { return 2 * nodes_.size(); }

  // Operations charge this budget, and throw NodeLimit rather than pass so many nodes.
  Budget* budget = nullptr;
  std::size_t node_limit = 0;

  Edge of_literal(Literal literal) {
    return node(variable_of(literal), kFalse, kTrue) ^ is_negative(literal);
  }
  Edge bdd_and(Edge left, Edge right);
  Edge bdd_or(Edge left, Edge right) {
    return complement(bdd_and(complement(left), complement(right)));
  }
  Edge ite(Literal condition, Edge then, Edge otherwise);

  // Where some values of the variables make both true.
  Edge and_exists(const std::vector<Variable>& variables, Edge left, Edge right);

  // The inner nodes below the roots, as edges that do not negate.
  std::vector<Edge> reachable(std::span<const Edge> roots);

  // Frees the nodes that the roots do not need.
  void collect(std::span<const Edge> roots);

 private:
  friend class Sifter;

  struct Node {
    Variable variable;
    Edge low, high;
    std::uint32_t next;  // In its chain, or among the free nodes. 0 ends both.
  };
  struct Table {
    std::vector<std::uint32_t> chains = std::vector<std::uint32_t>(4);
    std::uint32_t size = 0;
  };
  // Results are remembered under their whole arguments, and may be overwritten.
  struct Memo {
    std::uint32_t operation;
    Edge left, right, result;
  };

  static std::uint32_t hash_of(Edge first, Edge second) {
    const std::uint64_t mixed = (std::uint64_t{first} << 32 | second) * 0x9E3779B97F4A7C15;
    return (mixed ^ mixed >> 31) * 0xD6E8FEB86659FD93 >> 32;
  }
  Memo& memo(std::uint32_t operation, Edge left, Edge right) {
    return memos_[(hash_of(left, right) + operation) & (memos_.size() - 1)];
  }
  Edge node(Variable variable, Edge low, Edge high);
  void link(std::uint32_t index);
  void release(std::uint32_t index);
  void rehash(Table& table, std::size_t chains);
  void charge();
  Edge quantify(Edge left, Edge right);

  std::vector<Node> nodes_;
  std::vector<Table> tables_;  // By variable.
  std::vector<std::uint32_t> levels_;
  std::vector<Variable> at_level_;
  std::vector<Memo> memos_;
  std::vector<bool> visited_;  // All false between calls.
  std::uint32_t free_ = 0;
  std::size_t used_ = 0;

  // The operation `quantifier_` is over these variables. Operation 0 is `bdd_and`.
  std::vector<Variable> quantified_;
  std::vector<bool> is_quantified_;
  std::uint32_t quantifier_ = 0, deepest_quantified_ = 0;
};

}  // namespace ienerve::bdd
