#include "compiled/circuit.hpp"

#include <limits>
#include <new>

namespace ienerve::compiled {
namespace {

void add_equals(Circuit& target, const Clause& equals, bool negated) {
  for (const Literal literal : equals) target.add_literal(literal ^ negated);
}

// Several equal literals are not free of one another, so they take a decision.
Node free_class(Circuit& target, const Clause& equals) {
  if (equals.size() == 1) return target.leaves.of_free(variable_of(equals[0]));
  target.open_gate();
  for (const bool negated : {false, true}) {
    add_equals(target, equals, negated);
    target.end_term();
  }
  return target.close_gate();
}

// Adds a copy of the graft to the open term of the target.
void add_copy(const Graft& graft, Circuit& target) {
  const Circuit& source = *graft.circuit;
  const Leaves leaves = source.leaves;
  const Node root = source.root;
  if (!source.is_gate(root)) return target.add(root);
  std::vector<bool> reached(root + 1);
  reached[root] = true;
  for (Node gate = root; source.is_gate(gate); gate--)
    if (reached[gate])
      for (const Term term : source.terms(gate))
        for (const Node factor : term) reached[factor] = true;

  std::vector<Node> copies(root + 1);
  for (Node leaf = leaves.of_free(0); leaf < leaves.end(); leaf++)
    if (reached[leaf]) copies[leaf] = free_class(target, graft.equals[leaves.free_variable(leaf)]);
  const auto add_factors = [&](Term term) {
    for (const Node factor : term)
      if (const Literal literal = leaves.literal(factor); leaves.is_literal(factor))
        add_equals(target, graft.equals[variable_of(literal)], is_negative(literal));
      else
        target.add(copies[factor]);
  };
  for (Node gate = leaves.end(); gate <= root; gate++) {
    if (!reached[gate]) continue;
    if (gate == root && source.terms(gate).is_single()) return add_factors(*source.terms(gate));
    target.open_gate();
    for (const Term term : source.terms(gate)) {
      add_factors(term);
      target.end_term();
    }
    copies[gate] = target.close_gate();
  }
  target.add(copies[root]);
}

}  // namespace

void Circuit::open_gate() {
  open_.push_back({pending_.size(), pending_.size(), true});
  pending_.push_back(0);
}

void Circuit::end_term(bool has_model) {
  OpenGate& gate = open_.back();
  if (std::exchange(gate.has_model, true) && has_model) {
    pending_[gate.term] = pending_.size() - gate.term - 1;
    gate.term = pending_.size();
  }
  pending_.resize(gate.term + 1);
}

Node Circuit::close_gate() {
  const OpenGate gate = open_.back();
  const auto words = std::span(pending_).subspan(gate.start, gate.term - gate.start);
  Node node;
  if (words.size() < 2) {
    node = words.empty() ? kFalse : kTrue;
  } else if (words.size() == 2 && words[0] == 1 && is_gate(words[1])) {
    node = words[1];
  } else {
    node = append_gate(words);
  }
  pending_.resize(gate.start);
  open_.pop_back();
  return node;
}

Node Circuit::append_gate(std::span<const Node> words) {
  if (end() == std::numeric_limits<Node>::max()) throw std::bad_alloc();
  words_.insert(words_.end(), words.begin(), words.end());
  ends_.push_back(words_.size());
  return end() - 1;
}

bool Circuit::has_only_decisions() const {
  for (Node gate = leaves.end(); gate < end(); gate++) {
    Terms rest = terms(gate);
    if (rest.is_single()) continue;
    const Term first = *rest, second = *++rest;
    if (!rest.is_single() || first.empty() || second.empty() || !leaves.is_literal(first[0]) ||
        second[0] != leaves.of_literal(negation(leaves.literal(first[0]))))
      return false;
  }
  return true;
}

Node Circuit::product(Term factors) {
  open_gate();
  for (const Node factor : factors) add(factor);
  end_term();
  return close_gate();
}

Circuit join(Variable variables, const Clause& units, const std::vector<Graft>& grafts) {
  Circuit whole(variables);
  if (std::ranges::any_of(grafts, [](const Graft& each) { return each.circuit->root == kFalse; }))
    return whole;
  whole.open_gate();
  add_equals(whole, units, false);
  for (const Graft& graft : grafts) add_copy(graft, whole);
  whole.end_term();
  whole.root = whole.close_gate();
  return whole;
}

Circuit pruned(const Circuit& circuit) {
  std::vector<Graft> itself{{&circuit, {}}};
  for (Variable variable = 0; variable < circuit.leaves.variables; variable++)
    itself[0].equals.push_back({positive(variable)});
  return join(circuit.leaves.variables, {}, itself);
}

}  // namespace ienerve::compiled
