// Collects the splits, products and cache hits of a search, which make a smooth decision-DNNF.
//
// Branches nest like the search's frames: what is added goes to the innermost open one. A closed
// branch names each shown variable of its component once: as a literal, as free, or within a child.
// Variables are numbered as in the Problem, and hidden ones are ignored.
#pragma once

#include <limits>
#include <new>

#include "common/literal.hpp"

namespace ienerve::circuits {

// Nodes are numbered children first: the constants, the literals, the free variables, the gates.
using Node = std::uint32_t;
constexpr Node kFalse = 0, kTrue = 1;

struct Leaves {
  Node of_literal(Literal literal) const { return 2 + literal; }
  Node of_free(Variable variable) const { return 2 + 2 * variables + variable; }
  Node end() const { return 2 + 3 * variables; }

  // These take any node but a constant.
  bool is_literal(Node node) const { return node < of_free(0); }
  Literal literal(Node leaf) const { return leaf - 2; }
  Variable free_variable(Node leaf) const { return leaf - of_free(0); }

  Variable variables;
};

// A conjunction of nodes that share no variable, or a decision between two branches.
struct Gate {
  std::uint64_t inputs_end : 63, is_decision : 1;
};

class Recorder {
 public:
  explicit Recorder(Variable shown_variables) : leaves{shown_variables} {}

  void open_branch() { starts_.push_back(pending_.size()); }

  // A branch's first literal is its decision.
  void add_literal(Literal literal) {
    if (variable_of(literal) < leaves.variables) pending_.push_back(leaves.of_literal(literal));
  }
  void add_free(Variable variable) {
    if (variable < leaves.variables) pending_.push_back(leaves.of_free(variable));
  }
  void add_child(Node component) {
    if (component != kTrue) pending_.push_back(component);
  }

  // A branch without a model may be incomplete, and gives kFalse.
  Node close_branch(bool has_model) {
    const std::span<const Node> inputs = std::span(pending_).subspan(starts_.back());
    const Node node = !has_model ? kFalse : inputs.empty() ? kTrue : add_gate(inputs, false);
    pending_.resize(starts_.back());
    starts_.pop_back();
    return node;
  }

  // The component whose two branches, on a shown variable and its negation, are these.
  Node decide(Node first, Node second) {
    if (first == kFalse || second == kFalse) return first == kFalse ? second : first;
    const Node branches[] = {first, second};
    return add_gate(branches, true);
  }

  std::size_t bytes() const {
    return sizeof(Gate) * gates_.capacity() + sizeof(Node) * inputs_.capacity();
  }

  bool is_decision(Node gate) const { return gates_[gate - leaves.end()].is_decision; }
  std::span<const Node> inputs(Node gate) const {
    const std::size_t index = gate - leaves.end();
    return {inputs_.data() + (index ? gates_[index - 1].inputs_end : 0),
            inputs_.data() + gates_[index].inputs_end};
  }
  Node end() const { return leaves.end() + gates_.size(); }

  Leaves leaves;

 private:
  Node add_gate(std::span<const Node> inputs, bool is_decision) {
    if (end() == std::numeric_limits<Node>::max()) throw std::bad_alloc();
    inputs_.insert(inputs_.end(), inputs.begin(), inputs.end());
    gates_.push_back({inputs_.size(), is_decision});
    return end() - 1;
  }

  std::vector<Gate> gates_;
  std::vector<Node> inputs_, pending_;
  std::vector<std::size_t> starts_;  // Of the open branches, in `pending_`.
};

}  // namespace ienerve::circuits
