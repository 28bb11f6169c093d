#include "compiled/storage.hpp"

#include <random>

namespace ienerve::compiled {
namespace {

// Stands for the variables below a node. Their number is exact, which bounds every pass over the
// circuit. The sum of their random tags tells other sets of the same size apart.
struct Scope {
  std::uint64_t size = 0, tags = 0;

  void add(const Scope& other) { size += other.size, tags += other.tags; }
  bool operator==(const Scope&) const = default;
};

// Takes a length, and so many words.
std::optional<std::span<const Node>> take_list(std::span<const Node>& words) {
  if (words[0] >= words.size()) return std::nullopt;
  const std::span<const Node> list = words.subspan(1, words[0]);
  words = words.subspan(1 + list.size());
  return list;
}

}  // namespace

std::vector<std::uint32_t> stored(const Circuit& circuit) {
  std::vector<std::uint32_t> words{circuit.leaves.variables, circuit.root};
  words.reserve(2 + circuit.factors() + circuit.end() - circuit.leaves.end());
  for (Node gate = circuit.leaves.end(); gate < circuit.end(); gate++) {
    const std::span<const Node> own = circuit.words(gate);
    words.push_back(own.size());
    words.insert(words.end(), own.begin(), own.end());
  }
  return words;
}

std::optional<Circuit> restored(std::span<const std::uint32_t> words, Variable variables) {
  if (words.size() < 2 || words[0] != variables || variables >= 1 << 30) return std::nullopt;
  Circuit circuit(variables);
  const Leaves leaves = circuit.leaves;
  circuit.root = words[1];
  if (circuit.root == kFalse) return words.size() == 2 ? std::optional(circuit) : std::nullopt;
  if (variables > words.size()) return std::nullopt;

  std::vector<Scope> scopes(leaves.end());
  Scope all;
  std::mt19937_64 random;
  for (Variable variable = 0; variable < variables; variable++) {
    const Scope own{1, random()};
    scopes[leaves.of_literal(positive(variable))] = scopes[leaves.of_free(variable)] = own;
    scopes[leaves.of_literal(negative(variable))] = own;
    all.add(own);
  }
  Steps steps;
  for (words = words.subspan(2); !words.empty(); steps.next()) {
    const std::optional<std::span<const Node>> gate = take_list(words);
    if (!gate || gate->empty()) return std::nullopt;
    Scope first;
    for (std::span<const Node> terms = *gate; !terms.empty();) {
      const std::optional<Term> term = take_list(terms);
      if (!term) return std::nullopt;
      Scope own;
      for (const Node factor : *term) {
        if (factor <= kTrue || factor >= scopes.size()) return std::nullopt;
        own.add(scopes[factor]);
      }
      if (!first.size) first = own;
      if (own != first || !own.size || own.size > variables) return std::nullopt;
    }
    scopes.push_back(first);
    circuit.append_gate(*gate);
  }
  const bool is_root = circuit.root == kTrue || circuit.is_gate(circuit.root);
  if (!is_root || circuit.root >= scopes.size() || scopes[circuit.root] != all) return std::nullopt;
  return circuit;
}

}  // namespace ienerve::compiled
