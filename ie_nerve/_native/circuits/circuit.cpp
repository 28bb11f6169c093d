#include "circuits/circuit.hpp"

namespace ienerve::circuits {
namespace {

void add_equals(Recorder& target, const Clause& equals, bool negated) {
  for (const Literal literal : equals) target.add_literal(literal ^ negated);
}

void add_free_class(Recorder& target, const Clause& equals) {
  if (equals.size() == 1) return target.add_free(variable_of(equals[0]));
  const auto branch = [&](bool negated) {
    target.open_branch();
    add_equals(target, equals, negated);
    return target.close_branch(true);
  };
  const Node first = branch(false);
  target.add_child(target.decide(first, branch(true)));
}

// Adds what `root` reaches to the open branch of the target. False if it has no model.
bool add_copy(const Recorder& source, Node root, const std::vector<Clause>& equals,
              Recorder& target) {
  const Leaves leaves = source.leaves;
  if (root < leaves.end()) return root == kTrue;
  std::vector<bool> reached(root + 1);
  reached[root] = true;
  for (Node gate = root; gate >= leaves.end(); gate--)
    if (reached[gate])
      for (const Node input : source.inputs(gate)) reached[input] = true;

  std::vector<Node> copies(root + 1);
  for (Node gate = leaves.end(); gate <= root; gate++) {
    if (!reached[gate]) continue;
    const std::span<const Node> inputs = source.inputs(gate);
    if (source.is_decision(gate)) {
      copies[gate] = target.decide(copies[inputs[0]], copies[inputs[1]]);
      continue;
    }
    if (gate != root) target.open_branch();
    for (const Node input : inputs)
      if (leaves.is_literal(input))
        add_equals(target, equals[variable_of(leaves.literal(input))],
                   is_negative(leaves.literal(input)));
      else if (input < leaves.end())
        add_free_class(target, equals[leaves.free_variable(input)]);
      else
        target.add_child(copies[input]);
    copies[gate] = gate == root ? kTrue : target.close_branch(true);
  }
  target.add_child(copies[root]);
  return true;
}

}  // namespace

Circuit pruned(const Recorder& gates, Node root) {
  std::vector<Clause> themselves;
  for (Variable variable = 0; variable < gates.leaves.variables; variable++)
    themselves.push_back({positive(variable)});
  Recorder kept(gates.leaves.variables);
  kept.open_branch();
  root = kept.close_branch(add_copy(gates, root, themselves, kept));
  return {std::move(kept), root};
}

Circuit join(Variable variables, const std::vector<Graft>& grafts) {
  Recorder gates(variables);
  gates.open_branch();
  for (const Graft& graft : grafts)
    if (!add_copy(graft.circuit->gates, graft.circuit->root, graft.equals, gates))
      return {Recorder(variables), kFalse};
  const Node root = gates.close_branch(true);
  return {std::move(gates), root};
}

Circuit cube(Variable free, Variable units) {
  Recorder gates(free + units);
  gates.open_branch();
  for (Variable variable = 0; variable < free; variable++) gates.add_free(variable);
  for (Variable unit = free; unit < free + units; unit++) gates.add_literal(positive(unit));
  const Node root = gates.close_branch(true);
  return {std::move(gates), root};
}

}  // namespace ienerve::circuits
