#include "compiled/alignment.hpp"

#include <algorithm>

namespace ienerve::compiled {

// A shift is the product of one further variable for each of its hexadecimal digits.
Aligned aligned(const Circuit& circuit, std::span<const std::uint32_t> by_literal) {
  const Leaves old = circuit.leaves;
  std::vector<std::int64_t> places(circuit.end());
  for (Literal literal = 0; literal < 2 * old.variables; literal++) {
    std::int64_t& when_free = places[old.of_free(variable_of(literal))];
    when_free = std::max(when_free, places[old.of_literal(literal)] = by_literal[literal]);
  }
  const auto places_of = [&](Term term) {
    std::int64_t sum = 0;
    for (const Node factor : term) sum += places[factor];
    return sum;
  };
  std::int64_t longest = by_literal.empty() ? 0 : std::ranges::max(by_literal);
  Steps steps;
  for (Node gate = old.end(); gate < circuit.end(); gate++, steps.next()) {
    std::int64_t least = INT64_MAX;
    for (const Term term : circuit.terms(gate)) {
      const std::int64_t own = places_of(term);
      least = std::min(least, own), places[gate] = std::max(places[gate], own);
    }
    longest = std::max(longest, places[gate] - least);
  }

  Aligned result;
  for (std::int64_t unit = 1; unit <= longest; unit *= 16)
    for (int digit = 1; digit < 16 && digit * unit <= longest; digit++)
      result.shifts.push_back(digit * unit);
  Circuit& target = result.circuit = Circuit(old.variables + result.shifts.size());
  std::vector<Node> copies(circuit.end());
  const auto add_term = [&](Term term, std::int64_t shift) {
    for (const Node factor : term) target.add(copies[factor]);
    for (Variable first = old.variables; shift; shift /= 16, first += 15)
      if (shift % 16) target.add_literal(positive(first + shift % 16 - 1));
    target.end_term();
  };
  for (Node node = 0; node < old.of_free(0); node++) copies[node] = node;
  for (Variable variable = 0; variable < old.variables; variable++) {
    const Node leaf = old.of_free(variable), first = old.of_literal(positive(variable));
    copies[leaf] = target.leaves.of_free(variable);
    if (places[first] == places[first + 1]) continue;
    target.open_gate();
    for (const Node each : {first, first + 1}) add_term({&each, 1}, places[leaf] - places[each]);
    copies[leaf] = target.close_gate();
  }
  for (Node gate = old.end(); gate < circuit.end(); gate++, steps.next()) {
    target.open_gate();
    for (const Term term : circuit.terms(gate)) add_term(term, places[gate] - places_of(term));
    copies[gate] = target.close_gate();
  }
  target.root = copies[circuit.root];
  result.places = places[circuit.root];
  return result;
}

}  // namespace ienerve::compiled
