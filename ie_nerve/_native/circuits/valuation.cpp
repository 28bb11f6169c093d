#include "circuits/valuation.hpp"

#include <stdexcept>

namespace ienerve::circuits {
namespace {

// Most inputs are unweighted literals and free variables, which are known by these addresses.
const Number kZero = 0, kOne = 1, kTwo = 2;

bool stops_at(Node gate, Control& control) { return gate % 256 == 0 && control.should_stop(); }

}  // namespace

Valuation::Valuation(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
                     Control& control)
    : circuit_(circuit), values_(circuit.gates.end(), &kOne) {
  const Leaves leaves = circuit.gates.leaves;
  values_[kFalse] = &kZero;
  for (Variable variable = 0; variable < leaves.variables; variable++) {
    values_[leaves.of_free(variable)] = &kTwo;
    if (weights.empty()) continue;
    const auto& [when_true, when_false] = weights[variable];
    if (when_true.is_one() && when_false.is_one()) continue;
    values_[leaves.of_literal(positive(variable))] = kept(when_true);
    values_[leaves.of_literal(negative(variable))] = kept(when_false);
    values_[leaves.of_free(variable)] = kept(when_true + when_false);
  }
  for (Node gate = leaves.end(); gate < values_.size() && !stops_at(gate, control); gate++)
    evaluate(gate);
}

Valuation::Valuation(const Valuation& base, std::span<const Literal> assumed, Control& control)
    : circuit_(base.circuit_), values_(base.values_) {
  const Leaves leaves = circuit_.gates.leaves;
  std::vector<char> changed(values_.size());
  for (const Literal literal : assumed) {
    const Node opposite = leaves.of_literal(negation(literal));
    const Node free = leaves.of_free(variable_of(literal));
    values_[opposite] = &kZero;
    values_[free] = values_[leaves.of_literal(literal)];
    changed[opposite] = changed[free] = true;
  }
  for (Node gate = leaves.end(); gate < values_.size() && !stops_at(gate, control); gate++) {
    for (const Node input : circuit_.gates.inputs(gate)) changed[gate] |= changed[input];
    if (changed[gate]) evaluate(gate);
  }
}

void Valuation::evaluate(Node gate) {
  const std::span<const Node> inputs = circuit_.gates.inputs(gate);
  if (circuit_.gates.is_decision(gate)) {
    const Number *first = values_[inputs[0]], *second = values_[inputs[1]];
    values_[gate] = first == &kZero ? second : second == &kZero ? first : kept(*first + *second);
    return;
  }
  const Number* only = &kOne;  // The product, for as long as it has one factor at most.
  std::size_t factors = 0, doublings = 0;
  for (const Node input : inputs) {
    const Number* value = values_[input];
    if (value == &kZero) return void(values_[gate] = &kZero);
    doublings += value == &kTwo;
    if (value != &kOne && value != &kTwo && !factors++) only = value;
  }
  if (factors <= 1 && !doublings) return void(values_[gate] = only);
  Number product = 1;
  for (const Node input : inputs)
    if (values_[input] != &kOne && values_[input] != &kTwo) product *= *values_[input];
  if (doublings) product <<= doublings;
  values_[gate] = kept(std::move(product));
}

// The count is linear in the value of each node. Its slope is passed down from the root.
std::vector<Number> Valuation::marginals(Control& control) const {
  const Recorder& gates = circuit_.gates;
  const Leaves leaves = gates.leaves;
  std::vector<Number> slopes(values_.size()), after;
  std::vector<Node> factors;
  Number before, share;
  slopes[circuit_.root] = 1;
  for (Node gate = circuit_.root; gate >= leaves.end() && !stops_at(gate, control); gate--) {
    // Where an assumption rules out a gate, it has no models. Weights that cancel are another case.
    if (slopes[gate].is_zero() || values_[gate] == &kZero) continue;
    before = std::exchange(slopes[gate], Number());
    const std::span<const Node> inputs = gates.inputs(gate);
    if (gates.is_decision(gate)) {
      for (const Node branch : inputs) slopes[branch] += before;
      continue;
    }

    factors.clear();
    std::size_t doublings = 0;
    for (const Node input : inputs)
      if (values_[input] == &kTwo)
        doublings++;
      else if (values_[input] != &kOne)
        factors.push_back(input);
    if (after.size() <= factors.size()) after.resize(factors.size() + 1);
    after[factors.size()] = 1;
    if (doublings) after[factors.size()] <<= doublings;
    for (std::size_t index = factors.size(); index-- > 1;)
      (after[index] = after[index + 1]) *= *values_[factors[index]];
    const auto matters = [&](Node input) {
      return !leaves.is_literal(input) || !is_negative(leaves.literal(input));
    };
    for (std::size_t index = 0; index < factors.size(); index++) {
      if (matters(factors[index])) slopes[factors[index]] += (share = before) *= after[index + 1];
      before *= *values_[factors[index]];
    }

    if (doublings) {
      before <<= doublings - 1;
      for (const Node input : inputs)
        if (values_[input] == &kTwo) slopes[input] += before;
      before <<= 1;
    }
    for (const Node input : inputs)
      if (values_[input] == &kOne && matters(input)) slopes[input] += before;
  }

  std::vector<Number> counts;
  for (Variable variable = 0; variable < leaves.variables; variable++) {
    const Node literal = leaves.of_literal(positive(variable));
    counts.push_back((slopes[literal] + slopes[leaves.of_free(variable)]) * *values_[literal]);
  }
  return counts;
}

// Sixty-four walks from the root go together, and part at the decisions.
Columns Valuation::draw(std::size_t number, Random& random, Control& control) const {
  const Recorder& gates = circuit_.gates;
  const Leaves leaves = gates.leaves;
  const auto choose = [&](Node part, Node whole, Lanes lanes) {
    const Number &some = *values_[part], &all = *values_[whole];
    if (!all.is_integer() || all.is_zero()) throw std::domain_error("there is nothing to draw");
    return random.chances(some.real().magnitude(), all.real().magnitude(), lanes);
  };
  Columns columns(leaves.variables, number);
  std::vector<std::pair<Node, Lanes>> walks;
  for (std::size_t word = 0; word < columns.words && !control.should_stop(); word++) {
    if (circuit_.root >= leaves.end()) walks.emplace_back(circuit_.root, used_lanes(number, word));
    while (!walks.empty()) {
      const auto [gate, lanes] = walks.back();
      walks.pop_back();
      const std::span<const Node> inputs = gates.inputs(gate);
      if (gates.is_decision(gate)) {
        const Lanes first = choose(inputs[0], gate, lanes);
        if (first) walks.emplace_back(inputs[0], first);
        if (first != lanes) walks.emplace_back(inputs[1], lanes ^ first);
        continue;
      }
      for (const Node input : inputs)
        if (input >= leaves.end()) {
          walks.emplace_back(input, lanes);
        } else if (!leaves.is_literal(input)) {
          const Variable variable = leaves.free_variable(input);
          columns[variable][word] |=
              values_[input] == &kTwo ? lanes & random.fair()
                                      : choose(leaves.of_literal(positive(variable)), input, lanes);
        } else if (const Literal literal = leaves.literal(input); !is_negative(literal)) {
          columns[variable_of(literal)][word] |= lanes;
        }
    }
  }
  return columns;
}

}  // namespace ienerve::circuits
