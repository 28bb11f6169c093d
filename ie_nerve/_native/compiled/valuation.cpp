#include "compiled/valuation.hpp"

#include <stdexcept>

namespace ienerve::compiled {
namespace {

// Most factors are unweighted literals and free variables, which are known by these addresses.
const Number kZero = 0, kOne = 1, kTwo = 2;

bool stops_at(std::size_t step, Control& control) {
  return step % 256 == 0 && control.should_stop();
}

const Integer& whole(const Number& number) {
  if (!number.is_integer()) throw std::domain_error("samples need whole weights");
  return number.real();
}

}  // namespace

Valuation::Valuation(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
                     std::uint32_t precision, Control& control)
    : circuit_(circuit),
      precision_(precision),
      values_(circuit.leaves.end(), &kOne),
      bytes_(circuit.bytes()) {
  const Leaves leaves = circuit.leaves;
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
  if (own_.empty() && count_in_words(control)) return;
  if (precision == RoundedCounts::kPrecision && count_rounded(control)) return;
  values_.resize(circuit.end(), &kOne);
  for (Node gate = leaves.end(); gate < values_.size() && !stops_at(gate, control); gate++)
    evaluate(gate, control);
}

Valuation::Valuation(const Valuation& base, std::span<const Literal> assumed, Control& control)
    : circuit_(base.circuit_), precision_(base.precision_), values_(base.values_) {
  const Leaves leaves = circuit_.leaves;
  std::vector<char> changed(values_.size());
  for (const Literal literal : assumed) {
    const Node opposite = leaves.of_literal(negation(literal));
    const Node free = leaves.of_free(variable_of(literal));
    values_[opposite] = &kZero;
    values_[free] = values_[leaves.of_literal(literal)];
    changed[opposite] = changed[free] = true;
  }
  if (base.words_) count_in_words(control);  // No count grows, so they still fit.
  if (base.rounded_) count_rounded(control);
  for (Node gate = leaves.end(); gate < values_.size() && !stops_at(gate, control); gate++) {
    for (const Term term : circuit_.terms(gate))
      for (const Node factor : term) changed[gate] |= changed[factor];
    if (changed[gate]) evaluate(gate, control);
  }
}

bool Valuation::count_in_words(Control& control) {
  control.check_room(bytes_ + 2 * sizeof(DoubleLimb) * circuit_.end());
  std::vector<DoubleLimb> leaves;
  for (const Number* value : values_) leaves.push_back(value == &kTwo ? 2 : value == &kOne);
  words_ = WordCounts::of(circuit_, std::move(leaves), control);
  return words_.has_value();
}

bool Valuation::count_rounded(Control& control) {
  control.check_room(bytes_ + 2 * sizeof(Truncated) * circuit_.end());
  rounded_ = RoundedCounts::of(circuit_, values_, control);
  return rounded_.has_value();
}

const Number* Valuation::kept(const Number& value) {
  if (value.is_one()) return &kOne;
  bytes_ += sizeof(Number) + 32 + 8 * value.limbs();
  return &own_.emplace_back(value);
}

// The storage is only used where there is something to multiply.
const Number* Valuation::value_of(Term term, Number& storage) const {
  const Number* product = &kOne;
  std::size_t doublings = 0;
  for (const Node factor : term) {
    const Number* const value = values_[factor];
    if (value == &kZero) return &kZero;
    doublings += value == &kTwo;
    if (value == &kOne || value == &kTwo) continue;
    if (product == &kOne) {
      product = value;
      continue;
    }
    if (product != &storage) product = &(storage = *product);
    (storage *= *value).shorten(precision_);
  }
  if (!doublings) return product;
  if (product != &storage) storage = *product;
  (storage <<= doublings).shorten(precision_);
  return &storage;
}

void Valuation::evaluate(Node gate, Control& control) {
  const Number* sum = &kZero;
  for (const Term term : circuit_.terms(gate)) {
    const Number* const value = value_of(term, sum == &kZero ? sum_ : product_);
    if (value == &kZero) continue;
    if (sum == &kZero) {
      sum = value;
      continue;
    }
    if (sum != &sum_) sum = &(sum_ = *sum);
    (sum_ += *value).shorten(precision_);
  }
  values_[gate] = sum == &sum_ ? kept(sum_) : sum;
  if (gate % 256 == 0) control.check_room(bytes_);
}

// The count is linear in the value of each node. Its slope is passed down from the root.
std::vector<Number> Valuation::slopes(Control& control) const {
  if (rounded_) return rounded_->slopes(circuit_, control);
  if (words_) {
    const std::vector<Integer> whole = words_->slopes(circuit_, control);
    return {whole.begin(), whole.end()};
  }
  control.check_room(bytes_ + sizeof(Number) * values_.size());
  std::vector<Number> slopes(values_.size()), after;
  std::vector<Node> factors;
  Number before, share;
  std::size_t steps = 0;
  const auto pass_down = [&](Term term, const Number& slope) {
    factors.clear();
    std::size_t doublings = 0;
    for (const Node factor : term) {
      // Where an assumption rules out a term, it has no models. Weights that cancel still count.
      if (values_[factor] == &kZero) return;
      doublings += values_[factor] == &kTwo;
      if (values_[factor] != &kOne && values_[factor] != &kTwo) factors.push_back(factor);
    }
    if (after.size() < factors.size()) after.resize(factors.size());
    for (std::size_t index = factors.size(); index-- > 1;) {
      after[index] = *values_[factors[index]];
      if (index + 1 < factors.size()) (after[index] *= after[index + 1]).shorten(precision_);
    }
    before = slope;
    for (std::size_t index = 0; index < factors.size() && !stops_at(++steps, control); index++) {
      const Number* passed = &before;
      if (index + 1 < factors.size()) passed = &((share = before) *= after[index + 1]);
      if (doublings) passed = &((share = *passed) <<= doublings);
      (slopes[factors[index]] += *passed).shorten(precision_);
      if (index + 1 < term.size()) (before *= *values_[factors[index]]).shorten(precision_);
    }
    if (doublings) {
      (before <<= doublings - 1).shorten(precision_);
      for (const Node factor : term)
        if (values_[factor] == &kTwo) slopes[factor] += before;
      before <<= 1;
    }
    for (const Node factor : term)
      if (values_[factor] == &kOne) slopes[factor] += before;
  };

  slopes[circuit_.root] = 1;
  for (Node gate = circuit_.root; circuit_.is_gate(gate) && !stops_at(gate, control); gate--) {
    const Number slope = std::move(slopes[gate]);
    if (slope.is_zero()) continue;
    for (const Term term : circuit_.terms(gate)) pass_down(term, slope);
  }
  return slopes;
}

std::vector<Number> Valuation::gradient(Control& control) const {
  const Leaves leaves = circuit_.leaves;
  std::vector<Number> slopes = this->slopes(control), gradient(2 * std::size_t{leaves.variables});
  for (Literal literal = 0; literal < gradient.size(); literal++)
    if (const Node leaf = leaves.of_literal(literal); values_[leaf] != &kZero)
      gradient[literal] = std::move(slopes[leaf] += slopes[leaves.of_free(variable_of(literal))]);
  return gradient;
}

std::vector<Number> Valuation::marginals(Control& control) const {
  std::vector<Number> counts = gradient(control);
  for (Literal literal = 0; literal < counts.size(); literal++)
    counts[literal] *= *values_[circuit_.leaves.of_literal(literal)];
  return counts;
}

// Sixty-four walks from the root go together, and part where a gate has several terms.
Columns Valuation::draw(std::size_t number, Random& random, Control& control) const {
  if (precision_) throw std::domain_error("samples need exact counts");
  if (count().is_zero()) throw std::domain_error("there is nothing to draw");
  const Leaves leaves = circuit_.leaves;
  Columns columns(leaves.variables, number);
  std::vector<std::pair<Node, Lanes>> walks;
  const auto follow = [&](Term term, Lanes lanes, std::size_t word) {
    for (const Node factor : term)
      if (circuit_.is_gate(factor)) {
        walks.emplace_back(factor, lanes);
      } else if (!leaves.is_literal(factor)) {
        const Variable variable = leaves.free_variable(factor);
        const Number& when_true = *values_[leaves.of_literal(positive(variable))];
        columns[variable][word] |=
            values_[factor] == &kTwo
                ? lanes & random.fair()
                : random.chances(whole(when_true), whole(*values_[factor]), lanes);
      } else if (const Literal literal = leaves.literal(factor); !is_negative(literal)) {
        columns[variable_of(literal)][word] |= lanes;
      }
  };

  Number storage;
  Integer rest;
  for (std::size_t word = 0; word < columns.words && !control.should_stop(); word++) {
    if (circuit_.is_gate(circuit_.root))
      walks.emplace_back(circuit_.root, used_lanes(number, word));
    while (!walks.empty()) {
      auto [gate, lanes] = walks.back();
      walks.pop_back();
      rest = words_ ? words_->count_of(gate) : whole(*values_[gate]);
      for (Terms terms = circuit_.terms(gate); lanes; ++terms) {
        Lanes taken = lanes;
        if (!terms.is_single()) {
          const Integer& value =
              whole(words_ ? storage = words_->count_of(*terms) : *value_of(*terms, storage));
          taken = random.chances(value, rest, lanes);
          rest -= value;
        }
        if (taken) follow(*terms, taken, word);
        lanes ^= taken;
      }
    }
  }
  return columns;
}

}  // namespace ienerve::compiled
