#include "simulation/graph.hpp"

#include <algorithm>

#include "common/sparse_bits.hpp"

namespace ienerve::simulation {
namespace {

constexpr Literal kFalse = 0, kTrue = 1, kNoLiteral = ~Literal{0};
// A rule with more operands is cheaper as its clauses than as its truth table, unless it is an XOR.
constexpr std::size_t kMostTabled = 4;

std::uint64_t cofactor(std::uint64_t table, std::size_t place, bool value) {
  const std::uint64_t half = (value ? table >> (1 << place) : table) & ~kColumns[place];
  return half | half << (1 << place);
}

std::vector<std::size_t> support_of(std::uint64_t table) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < std::size(kColumns); place++)
    if (cofactor(table, place, false) != cofactor(table, place, true)) places.push_back(place);
  return places;
}

}  // namespace

Graph::Graph(const Netlist& netlist) : literals(netlist.origins.size()) {
  for (Variable variable = 0; variable < literals.size(); variable++)
    if (!netlist.is_defined(variable)) {
      literals[variable] = positive(++inputs);
      input_variables.push_back(variable);
    }
  for (const Netlist::Rule& rule : netlist.rules) {
    std::optional<Literal> demanded = of_short_rule(netlist, rule);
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
  const Gate gate{kind,
                  {variable_of(operands[0]), variable_of(operands[1]), variable_of(operands[2])}};
  const auto [place, is_new] =
      known_.try_emplace({kind, gate.operands}, positive(first_gate() + gates.size()));
  if (is_new) gates.push_back(gate);
  return place->second;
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

Literal Graph::parity(Operands operands) {
  return add(Kind::parity, operands) ^ std::ranges::count_if(operands, is_negative) % 2;
}

Literal Graph::choice(Literal condition, Literal then, Literal otherwise) {
  if (is_negative(condition)) std::swap(then, otherwise);
  const bool differ = is_negative(then) != is_negative(otherwise);
  return add(differ ? Kind::choice_with_last_negated : Kind::choice, {condition, then, otherwise}) ^
         is_negative(then);
}

// XORs are split off first. What is no majority is then split on the operand that leaves least.
Literal Graph::of_table(std::uint64_t table, const Clause& operands) {
  const std::vector<std::size_t> support = support_of(table);
  if (support.size() < 2) return (support.empty() ? kFalse : operands[support[0]]) ^ table % 2;

  Operands summed = {kFalse, kFalse, kFalse};
  std::size_t terms = 0;
  for (const std::size_t place : support)
    if (terms < 2 && cofactor(table, place, false) == ~cofactor(table, place, true)) {
      summed[terms++] = operands[place];
      table = cofactor(table, place, false);
    }
  if (terms) return parity({summed[0], summed[1], of_table(table, operands)});

  for (unsigned signs = 0; signs < 8 && support.size() <= 3; signs++) {
    Operands three;
    std::uint64_t columns[3];
    for (std::size_t each = 0; each < 3; each++) {
      const bool is_used = each < support.size(), flips = signs >> each & 1;
      three[each] = (is_used ? operands[support[each]] : kFalse) ^ flips;
      columns[each] = (is_used ? kColumns[support[each]] : 0) ^ -std::uint64_t{flips};
    }
    if (table == ((columns[0] & columns[1]) | (columns[2] & (columns[0] | columns[1]))))
      return majority(three);
  }
  const std::size_t place = std::ranges::min(support, {}, [&](std::size_t each) {
    return std::max<std::size_t>(1, support_of(cofactor(table, each, false)).size()) +
           std::max<std::size_t>(1, support_of(cofactor(table, each, true)).size());
  });
  const Literal then = of_table(cofactor(table, place, true), operands);
  return choice(operands[place], then, of_table(cofactor(table, place, false), operands));
}

std::optional<Literal> Graph::of_short_rule(const Netlist& netlist, const Netlist::Rule& rule) {
  Clause used;
  std::uint64_t table = 0, odd = 0;
  for (const std::uint32_t index : rule.clauses) {
    std::uint64_t demands = ~std::uint64_t{0};
    for (const Literal literal : netlist.clauses[index]) {
      if (literal == rule.head) continue;
      const std::size_t place =
          std::ranges::find(used, positive(variable_of(literal))) - used.begin();
      if (place == std::size(kColumns)) return std::nullopt;
      if (place == used.size())
        used.push_back(positive(variable_of(literal))), odd ^= kColumns[place];
      demands &= is_negative(literal) ? kColumns[place] : ~kColumns[place];
    }
    table |= demands;
  }
  if (used.size() > kMostTabled && table != odd && table != ~odd) return std::nullopt;
  for (Literal& each : used) each = image(each);
  return of_table(table, used);
}

}  // namespace ienerve::simulation
