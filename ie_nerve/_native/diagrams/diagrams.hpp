// Reduced ordered binary decision diagrams: tables of zeros and ones in which equal parts are
// stored once. Children are older than their parents, and lower levels lie nearer the root.
#pragma once

#include <vector>

#include "common/budget.hpp"
#include "common/literal.hpp"

namespace ienerve::diagrams {

using Diagram = std::uint32_t;
constexpr Diagram kFalse = 0, kTrue = 1;

// Thrown when the budget or the memory ends. The diagrams are then of no further use.
struct Abandoned {};

class Diagrams {
 public:
  struct Node {
    Variable level;
    Diagram low, high;
    bool operator==(const Node&) const = default;
  };

  // Operations recurse once per level.
  static constexpr Variable kMostLevels = 2000;

  Diagrams(Variable levels, Budget& budget);

  const Node& operator[](Diagram diagram) const { return nodes_[diagram]; }

  // Its variables are levels, in ascending order.
  Diagram of_clause(const Clause& clause);
  Diagram both(Diagram left, Diagram right) { return apply(kAnd, left, right); }

  // Where some value of the variable at `level` makes both true.
  Diagram both_for_some(Variable level, Diagram left, Diagram right) {
    return apply(level, left, right);
  }

  // The inner nodes below `root`, children first.
  std::vector<Diagram> reachable(Diagram root);

 private:
  using Operation = std::uint32_t;  // One of these two, or the level to quantify.
  static constexpr Operation kAnd = ~0u, kOr = ~1u;

  // Results are remembered under their whole arguments, and may be overwritten.
  struct Memo {
    Node arguments;
    Diagram result;
  };

  Diagram node(Node wanted);
  Diagram& slot_for(Node wanted);
  Diagram apply(Operation operation, Diagram left, Diagram right);
  void grow();

  Budget& budget_;
  std::vector<Node> nodes_;
  std::vector<Diagram> slots_;  // Open addressing over the inner nodes.
  std::vector<Memo> memos_;
  std::vector<bool> visited_;  // All false between calls.
};

}  // namespace ienerve::diagrams
