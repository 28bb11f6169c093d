// The file formats of the compilers d4 and c2d. Their readers are strict: no comments, no gaps in
// the numbers of the nodes, and no node that the root does not reach.
#include <algorithm>
#include <numeric>
#include <string>

#include "compiled/circuit.hpp"

namespace ienerve::compiled {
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
  // Of the line that has not been ended.
  std::string take_back() {
    const std::size_t start = text_.rfind('\n') + 1;
    const std::string line = text_.substr(start);
    text_.resize(start);
    return line;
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

// Literals stand on the edges of `o` nodes, and free variables nowhere. So a term is an edge, which
// leads to an `a` node only if there are several gates among its factors.
//
// The format has no header. So node 1 has just one edge, and that is the last line: a file that is
// cut short anywhere is no circuit.
void write_d4(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink) {
  const Leaves leaves = circuit.leaves;
  // What each node is once the free variables are left out: true, a literal, or some gate.
  std::vector<Node> essence(circuit.end(), kTrue), kept;
  std::iota(essence.begin(), essence.begin() + leaves.of_free(0), 0);
  const auto find_kept = [&](Term term) {
    kept.clear();
    for (const Node factor : term)
      if (essence[factor] != kTrue) kept.push_back(essence[factor]);
  };
  for (Node gate = leaves.end(); gate < circuit.end(); gate++) {
    find_kept(*circuit.terms(gate));
    const bool is_needed = !circuit.terms(gate).is_single() || kept.size() > 1;
    essence[gate] = is_needed ? gate : kept.empty() ? kTrue : kept[0];
  }

  Lines lines(sink);
  const Node root = circuit.is_gate(essence[circuit.root]) ? essence[circuit.root] : circuit.root;
  if (!circuit.is_gate(root)) {
    lines.line(root == kTrue ? "o 1 0\nt 2 0\n1 2 0" : "o 1 0\nf 2 0\n1 2 0");
    return lines.flush();
  }
  std::int64_t declared = 0;
  const auto declare = [&](const char* kind) {
    lines.line(kind, ++declared, 0);
    return declared;
  };
  std::vector<std::int64_t> ids(circuit.end()), children;
  const std::int64_t first = declare("o"), truth = declare("t");
  ids[root] = circuit.terms(root).is_single() ? first : declare("o");
  std::string last_line = "1 " + std::to_string(ids[root]) + " 0";
  const auto write_edge = [&](std::int64_t parent, Term term) {
    find_kept(term);
    children.clear();
    for (const Node node : kept)
      if (circuit.is_gate(node))
        children.push_back(ids[node] ? ids[node] : ids[node] = declare("o"));
    const std::int64_t target = children.empty()       ? truth
                                : children.size() == 1 ? children[0]
                                                       : declare("a");
    lines.begin(std::to_string(parent), target);
    for (const Node node : kept)
      if (leaves.is_literal(node)) lines.add(numbered(leaves.literal(node), numbers));
    lines.add(0);
    parent == first ? void(last_line = lines.take_back()) : lines.end();
    if (children.size() > 1)
      for (const std::int64_t child : children) lines.line(std::to_string(target), child, 0);
  };
  for (Node gate = root; circuit.is_gate(gate); gate--)
    if (ids[gate])
      for (const Term term : circuit.terms(gate)) write_edge(ids[gate], term);
  lines.line(last_line);
  lines.flush();
}

void write_c2d(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink) {
  const Leaves leaves = circuit.leaves;
  const std::int32_t variables = numbers.empty() ? 0 : std::ranges::max(numbers);
  Lines lines(sink);
  if (!circuit.is_gate(circuit.root)) {
    lines.line("nnf", 1, 0, variables);
    lines.line(circuit.root == kTrue ? "A 0" : "O 0 0");
    return lines.flush();
  }

  std::vector<bool> used(circuit.end());
  std::int64_t edges = 0, decisions = 0;
  for (Node gate = leaves.end(); gate < circuit.end(); gate++) {
    used[gate] = true;
    decisions += !circuit.terms(gate).is_single();
    for (const Term term : circuit.terms(gate)) {
      edges += term.size();
      for (const Node factor : term) used[factor] = true;
    }
  }
  for (Variable variable = 0; variable < leaves.variables; variable++)
    if (used[leaves.of_free(variable)]) {
      used[leaves.of_literal(positive(variable))] = true;
      used[leaves.of_literal(negative(variable))] = true;
      edges += 2;
    }
  lines.line("nnf", std::count(used.begin(), used.end(), true) + 2 * decisions,
             edges + 2 * decisions, variables);

  std::vector<std::int64_t> ids(circuit.end());
  std::int64_t written = 0;
  const auto write_term = [&](Term term) {
    lines.begin("A", term.size());
    for (const Node factor : term) lines.add(ids[factor]);
    lines.end();
    return written++;
  };
  const auto write_decision = [&](Literal literal, std::int64_t if_so, std::int64_t otherwise) {
    if (is_negative(literal)) std::swap(if_so, otherwise);
    lines.line("O", numbers[variable_of(literal)], 2, if_so, otherwise);
    return written++;
  };
  for (Node node = 0; node < circuit.end(); node++) {
    if (!used[node]) continue;
    if (leaves.is_literal(node)) {
      lines.line("L", numbered(leaves.literal(node), numbers));
      ids[node] = written++;
    } else if (!circuit.is_gate(node)) {
      const Literal literal = positive(leaves.free_variable(node));
      ids[node] = write_decision(literal, ids[leaves.of_literal(literal)],
                                 ids[leaves.of_literal(negation(literal))]);
    } else if (Terms terms = circuit.terms(node); terms.is_single()) {
      ids[node] = write_term(*terms);
    } else {
      const Literal decision = leaves.literal((*terms)[0]);
      const std::int64_t first = write_term(*terms);
      ids[node] = write_decision(decision, first, write_term(*++terms));
    }
  }
  lines.flush();
}

}  // namespace ienerve::compiled
