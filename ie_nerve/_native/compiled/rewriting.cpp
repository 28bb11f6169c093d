#include "compiled/rewriting.hpp"

#include <algorithm>

namespace ienerve::compiled {

std::optional<Circuit> restricted(const Circuit& circuit, const Clause& assumed,
                                  const std::vector<Variable>& shown) {
  const Leaves leaves = circuit.leaves;
  Circuit result(shown.size());
  std::vector<Node> copies(circuit.end(), kTrue);
  copies[kFalse] = kFalse;
  for (Variable place = 0; place < shown.size(); place++) {
    copies[leaves.of_literal(positive(shown[place]))] = result.leaves.of_literal(positive(place));
    copies[leaves.of_literal(negative(shown[place]))] = result.leaves.of_literal(negative(place));
    copies[leaves.of_free(shown[place])] = result.leaves.of_free(place);
  }
  for (const Literal literal : assumed) {
    copies[leaves.of_literal(negation(literal))] = kFalse;
    copies[leaves.of_free(variable_of(literal))] = copies[leaves.of_literal(literal)];
  }
  std::vector<bool> may_overlap(circuit.end());
  Steps steps;
  for (Node gate = leaves.end(); gate < circuit.end(); gate++, steps.next()) {
    int hidden_decisions = 0;
    result.open_gate();
    for (const Term term : circuit.terms(gate)) {
      if (std::ranges::any_of(term, [&](Node each) { return copies[each] == kFalse; })) continue;
      hidden_decisions += copies[term[0]] == kTrue;
      for (const Node factor : term) {
        result.add(copies[factor]);
        if (may_overlap[factor]) may_overlap[gate] = true;
      }
      result.end_term();
    }
    if (hidden_decisions > 1) may_overlap[gate] = true;
    copies[gate] = result.close_gate();
  }
  if (may_overlap[circuit.root]) return std::nullopt;
  result.root = copies[circuit.root];
  return pruned(result);
}

// Tseitin's encoding. A gate is the negation of the conjunction of its negated terms.
std::vector<std::int32_t> as_clauses(const Circuit& circuit, std::span<const std::int32_t> numbers,
                                     std::int32_t& variables) {
  if (circuit.root == kFalse) return {0};
  constexpr std::int32_t kAlways = 0;
  const Leaves leaves = circuit.leaves;
  std::vector<std::int32_t> clauses, literals(circuit.end(), kAlways), factors, failures;
  for (Variable variable = 0; variable < leaves.variables; variable++) {
    literals[leaves.of_literal(positive(variable))] = numbers[variable];
    literals[leaves.of_literal(negative(variable))] = -numbers[variable];
  }
  const auto conjunction = [&](const std::vector<std::int32_t>& operands) {
    if (operands.size() < 2) return operands.empty() ? kAlways : operands[0];
    if (++variables >= 1 << 30) throw std::bad_alloc();
    for (const std::int32_t each : operands) clauses.insert(clauses.end(), {-variables, each, 0});
    for (const std::int32_t each : operands) clauses.push_back(-each);
    clauses.insert(clauses.end(), {variables, 0});
    return variables;
  };
  Steps steps;
  for (Node gate = leaves.end(); gate < circuit.end(); gate++, steps.next()) {
    failures.clear();
    for (const Term term : circuit.terms(gate)) {
      factors.clear();
      for (const Node factor : term)
        if (literals[factor] != kAlways) factors.push_back(literals[factor]);
      failures.push_back(-conjunction(factors));
    }
    const bool is_either_value = failures.size() == 2 && failures[0] == -failures[1];
    literals[gate] = is_either_value ? kAlways : -conjunction(failures);
  }
  if (literals[circuit.root] != kAlways) clauses.insert(clauses.end(), {literals[circuit.root], 0});
  return clauses;
}

}  // namespace ienerve::compiled
