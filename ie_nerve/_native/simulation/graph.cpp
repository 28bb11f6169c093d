#include "simulation/graph.hpp"

#include <algorithm>

namespace ienerve::simulation {
namespace {

constexpr Literal kFalse = 0, kTrue = 1, kNoLiteral = ~Literal{0};
constexpr std::uint8_t kColumns[] = {0xAA, 0xCC, 0xF0};  // Of a truth table of three variables.

}  // namespace

Graph::Graph(const Netlist& netlist) : literals(netlist.origins.size()) {
  for (Variable variable = 0; variable < literals.size(); variable++)
    if (!netlist.is_defined(variable)) literals[variable] = positive(++inputs);
  for (const Netlist::Rule& rule : netlist.rules) {
    std::optional<Literal> demanded = as_one_gate(netlist, rule);
    if (!demanded) {
      demanded = kFalse;
      for (const std::uint32_t index : rule.clauses)
        demanded = either(*demanded, negation(any_of(netlist.clauses[index], rule.head)));
    }
    literals[variable_of(rule.head)] = *demanded ^ is_negative(rule.head);
  }
  Literal fails = kFalse;
  for (const std::uint32_t index : netlist.constraints)
    fails = either(fails, negation(any_of(netlist.clauses[index], kNoLiteral)));
  holds = negation(fails);
}

Literal Graph::image(Literal literal) const {
  return literals[variable_of(literal)] ^ is_negative(literal);
}

Literal Graph::add(Kind kind, Operands operands) {
  gates.push_back(
      {kind, {variable_of(operands[0]), variable_of(operands[1]), variable_of(operands[2])}});
  return positive(inputs + gates.size());
}

// Negating all operands negates the majority, so at most one needs to be negated.
Literal Graph::majority(Operands operands) {
  const bool flips = std::ranges::count_if(operands, is_negative) > 1;
  for (Literal& each : operands) each ^= flips;
  std::ranges::partition(operands, is_negative);
  const Kind kind = is_negative(operands[0]) ? Kind::majority_with_first_negated : Kind::majority;
  return add(kind, operands) ^ flips;
}

Literal Graph::either(Literal first, Literal second) {
  return first == kFalse ? second : majority({first, second, kTrue});
}

Literal Graph::any_of(const Clause& clause, Literal ignored) {
  Literal some = kFalse;
  for (const Literal literal : clause)
    if (literal != ignored) some = either(some, image(literal));
  return some;
}

std::optional<Literal> Graph::as_one_gate(const Netlist& netlist, const Netlist::Rule& rule) {
  std::vector<Variable> used;
  std::uint8_t table = 0;
  for (const std::uint32_t index : rule.clauses) {
    std::uint8_t demands = 0xFF;
    for (const Literal literal : netlist.clauses[index]) {
      if (literal == rule.head) continue;
      const std::size_t place = std::ranges::find(used, variable_of(literal)) - used.begin();
      if (place == 3) return std::nullopt;
      if (place == used.size()) used.push_back(variable_of(literal));
      demands &= is_negative(literal) ? kColumns[place] : ~kColumns[place];
    }
    table |= demands;
  }
  Operands operands = {kFalse, kFalse, kFalse};
  std::uint8_t columns[3] = {}, parity = 0;
  for (std::size_t place = 0; place < used.size(); place++) {
    operands[place] = literals[used[place]];
    parity ^= columns[place] = kColumns[place];
  }
  if (table == parity || table == std::uint8_t(~parity)) {
    const bool flips = std::ranges::count_if(operands, is_negative) % 2 ^ (table != parity);
    return add(Kind::parity, operands) ^ flips;
  }
  for (unsigned signs = 0; signs < 8; signs++) {
    const auto column = [&](int place) { return columns[place] ^ (signs >> place & 1 ? 0xFF : 0); };
    if (table == ((column(0) & column(1)) | (column(2) & (column(0) | column(1)))))
      return majority(
          {operands[0] ^ (signs & 1), operands[1] ^ (signs >> 1 & 1), operands[2] ^ (signs >> 2)});
  }
  return std::nullopt;
}

}  // namespace ienerve::simulation
