// The file formats of the compilers d4 and c2d. Their readers are strict: no comments, no gaps in
// the numbers of the nodes, and no node that the root does not reach.
#include <algorithm>
#include <string>

#include "circuits/circuit.hpp"

namespace ienerve::circuits {
namespace {

class Lines {
 public:
  explicit Lines(const Sink& sink) : sink_(sink) {}

  template <class... Numbers>
  void begin(std::string_view first_word, Numbers... numbers) {
    text_ += first_word;
    (add(numbers), ...);
  }
  void add(std::int64_t number) { (text_ += ' ') += std::to_string(number); }
  void end() {
    text_ += '\n';
    if (text_.size() > 1 << 20) flush();
  }
  template <class... Numbers>
  void line(std::string_view first_word, Numbers... numbers) {
    begin(first_word, numbers...);
    end();
  }
  void flush() {
    sink_(text_);
    text_.clear();
  }

 private:
  const Sink& sink_;
  std::string text_;
};

std::int32_t numbered(Literal literal, std::span<const std::int32_t> numbers) {
  return is_negative(literal) ? -numbers[variable_of(literal)] : numbers[variable_of(literal)];
}

}  // namespace

// Literals stand on the edges of `o` nodes, and free variables nowhere. So a conjunction is an
// edge, which leads to an `a` node only if there are several gates among its inputs.
void write_d4(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink) {
  const Recorder& gates = circuit.gates;
  const Leaves leaves = gates.leaves;
  const auto is_gate = [&](Node node) { return node >= leaves.end(); };
  Lines lines(sink);
  if (!is_gate(circuit.root)) {
    lines.line(circuit.root == kTrue ? "o 1 0\nt 2 0\n1 2 0" : "o 1 0\nf 2 0\n1 2 0");
    return lines.flush();
  }

  std::int64_t declared = 0;
  const auto declare = [&](const char* kind) {
    lines.line(kind, ++declared, 0);
    return declared;
  };
  std::vector<std::int64_t> ids(gates.end());
  ids[circuit.root] = declare("o");
  const std::int64_t truth = declare("t");
  std::vector<std::int64_t> children;
  const auto write_edge = [&](std::int64_t parent, Node conjunction) {
    children.clear();
    for (const Node input : gates.inputs(conjunction))
      if (is_gate(input)) children.push_back(ids[input] ? ids[input] : ids[input] = declare("o"));
    const std::int64_t target = children.empty()       ? truth
                                : children.size() == 1 ? children[0]
                                                       : declare("a");
    lines.begin(std::to_string(parent), target);
    for (const Node input : gates.inputs(conjunction))
      if (leaves.is_literal(input)) lines.add(numbered(leaves.literal(input), numbers));
    lines.line("", 0);
    if (children.size() > 1)
      for (const std::int64_t child : children) lines.line(std::to_string(target), child, 0);
  };
  for (Node gate = circuit.root; is_gate(gate); gate--) {
    if (gates.is_decision(gate))
      for (const Node branch : gates.inputs(gate)) write_edge(ids[gate], branch);
    else if (ids[gate])
      write_edge(ids[gate], gate);
  }
  lines.flush();
}

void write_c2d(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink) {
  const Recorder& gates = circuit.gates;
  const Leaves leaves = gates.leaves;
  const std::int32_t variables = numbers.empty() ? 0 : std::ranges::max(numbers);
  Lines lines(sink);
  if (circuit.root < leaves.end()) {
    lines.line("nnf", 1, 0, variables);
    lines.line(circuit.root == kTrue ? "A 0" : "O 0 0");
    return lines.flush();
  }

  std::vector<bool> used(gates.end());
  std::int64_t edges = 0;
  for (Node gate = leaves.end(); gate < gates.end(); gate++) {
    used[gate] = true;
    edges += gates.inputs(gate).size();
    for (const Node input : gates.inputs(gate)) used[input] = true;
  }
  for (Variable variable = 0; variable < leaves.variables; variable++)
    if (used[leaves.of_free(variable)]) {
      used[leaves.of_literal(positive(variable))] = true;
      used[leaves.of_literal(negative(variable))] = true;
      edges += 2;
    }
  lines.line("nnf", std::count(used.begin(), used.end(), true), edges, variables);

  std::vector<Node> ids(gates.end());
  const auto write_decision = [&](Literal literal, Node if_so, Node otherwise) {
    if (is_negative(literal)) std::swap(if_so, otherwise);
    lines.line("O", numbers[variable_of(literal)], 2, ids[if_so], ids[otherwise]);
  };
  for (Node node = 0, written = 0; node < gates.end(); node++) {
    if (!used[node]) continue;
    ids[node] = written++;
    if (leaves.is_literal(node)) {
      lines.line("L", numbered(leaves.literal(node), numbers));
    } else if (node < leaves.end()) {
      const Literal literal = positive(leaves.free_variable(node));
      write_decision(literal, leaves.of_literal(literal), leaves.of_literal(negation(literal)));
    } else if (const std::span<const Node> inputs = gates.inputs(node); gates.is_decision(node)) {
      write_decision(leaves.literal(gates.inputs(inputs[0])[0]), inputs[0], inputs[1]);
    } else {
      lines.begin("A", inputs.size());
      for (const Node input : inputs) lines.add(ids[input]);
      lines.end();
    }
  }
  lines.flush();
}

}  // namespace ienerve::circuits
