// The compiled form: a graph of sums of products. A gate is a sum of terms that share no model, and
// a term is a product of nodes that share no variable. That is a d-DNNF.
//
// It is smooth if each model names every variable once, as a literal or as free. It is a
// decision-DNNF if no gate has more than two terms, and two terms start with opposite literals.
#pragma once

#include <functional>
#include <string_view>

#include "common/literal.hpp"

namespace ienerve::compiled {

// Nodes are numbered children first: the constants, the literals, the free variables, the gates.
using Node = std::uint32_t;
constexpr Node kFalse = 0, kTrue = 1;

using Term = std::span<const Node>;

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

// The terms of one gate. Each is stored as its length and its factors, none of them a constant.
class Terms {
 public:
  Terms(const Node* first, const Node* last) : first_(first), last_(last) {}

  Term operator*() const { return {first_ + 1, *first_}; }
  Terms& operator++() {
    first_ += 1 + *first_;
    return *this;
  }
  bool operator==(std::default_sentinel_t) const { return empty(); }
  Terms begin() const { return *this; }
  std::default_sentinel_t end() const { return {}; }

  bool empty() const { return first_ == last_; }
  bool is_single() const { return first_ + 1 + *first_ == last_; }

 private:
  const Node *first_, *last_;
};

class Circuit {
 public:
  explicit Circuit(Variable variables) : leaves{variables} {}

  bool is_gate(Node node) const { return node >= leaves.end(); }
  Node end() const { return leaves.end() + ends_.size() - 1; }
  std::span<const Node> words(Node gate) const {
    const std::size_t index = gate - leaves.end();
    return {words_.data() + ends_[index], words_.data() + ends_[index + 1]};
  }
  Terms terms(Node gate) const {
    const std::span<const Node> own = words(gate);
    return {own.data(), own.data() + own.size()};
  }
  std::size_t factors() const { return words_.size(); }
  std::size_t bytes() const { return 8 * ends_.capacity() + sizeof(Node) * words_.capacity(); }

  // Open gates nest like the frames of a search: what is added goes to the innermost one.
  void open_gate();
  void add(Node factor) {
    if (factor == kFalse) open_.back().has_model = false;
    if (factor > kTrue) pending_.push_back(factor);
  }
  // These two ignore the variables past the circuit's own, which are the hidden ones.
  void add_literal(Literal literal) {
    if (variable_of(literal) < leaves.variables) add(leaves.of_literal(literal));
  }
  void add_free(Variable variable) {
    if (variable < leaves.variables) add(leaves.of_free(variable));
  }
  // A term without a model may be incomplete, and is dropped.
  void end_term(bool has_model = true);
  // The sum of its ended terms, as a constant or a gate.
  Node close_gate();

  Node product(Term factors);
  // A gate of these words, which are terms as `Terms` has them.
  Node append_gate(std::span<const Node> words);

  // Whether no gate has more than two terms, and two terms start with opposite literals.
  bool has_only_decisions() const;

  Leaves leaves;
  Node root = kFalse;  // A constant or a gate.

 private:
  struct OpenGate {
    std::size_t start, term;  // In `pending_`.
    bool has_model;           // As far as the open term shows.
  };

  std::vector<std::size_t> ends_{0};
  std::vector<Node> words_, pending_;
  std::vector<OpenGate> open_;
};

// A circuit, and for each of its variables the literals of a larger one that equal it.
struct Graft {
  const Circuit* circuit;
  std::vector<Clause> equals;
};

// The conjunction of some literals and circuits. It has no gate that its root does not reach.
Circuit join(Variable variables, const Clause& units, const std::vector<Graft>& grafts);

// The same circuit without the gates that its root does not reach.
Circuit pruned(const Circuit& circuit);

// These take a smooth decision-DNNF whose root reaches every gate. The files call variable v
// `numbers[v]`. The text goes to the sink piece by piece.
using Sink = std::function<void(std::string_view)>;
void write_d4(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink);
void write_c2d(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink);

}  // namespace ienerve::compiled
