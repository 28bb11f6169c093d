#include "compiled/sizes.hpp"

#include "compiled/factored.hpp"

namespace ienerve::compiled {
namespace {

// A gate with one parent leaves up to so many terms unadded, to meet those of its cousins.
constexpr std::size_t kMostOpenTerms = 256;

class SizePass {
 public:
  SizePass(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
           std::span<const std::uint32_t> degrees, std::uint32_t precision)
      : circuit_(circuit), weights_(weights), degrees_(degrees), precision_(precision) {}

  Polynomial run(Control& control) {
    const Node root = circuit_.root;
    if (!circuit_.is_gate(root)) return Polynomial(root == kTrue);
    bytes_ = circuit_.bytes() + (4 + sizeof(Sum)) * std::size_t{root};
    control.check_room(bytes_);
    values_.resize(root + 1);
    uses_.resize(root + 1);
    uses_[root] = 1;
    for (Node gate = root; circuit_.is_gate(gate); gate--)
      if (uses_[gate])
        for (const Term term : circuit_.terms(gate))
          for (const Node factor : term) uses_[factor]++;

    for (Node node = circuit_.leaves.of_free(0); node <= root; node++) {
      if (!uses_[node]) continue;
      if (control.should_stop()) return {};
      evaluate(node);
      control.check_room(bytes_ + factoring_.bytes());
    }
    return factoring_.expanded(factoring_.sum(std::move(values_[root])));
  }

 private:
  using Sum = std::vector<Factored>;

  void evaluate(Node node) {
    Sum terms;
    if (circuit_.is_gate(node)) {
      for (const Term term : circuit_.terms(node)) append(term, terms);
    } else {
      const Variable variable = circuit_.leaves.free_variable(node);
      for (const Literal literal : {positive(variable), negative(variable)})
        multiply(terms.emplace_back(), literal);
    }
    const bool stays_open = circuit_.is_gate(node) && uses_[node] == 1;
    if (stays_open && terms.size() <= kMostOpenTerms)
      values_[node] = std::move(terms);
    else
      values_[node].push_back(factoring_.sum(std::move(terms)));
    for (const Factored& each : values_[node]) bytes_ += each.bytes();
  }

  // Of the factors that are open sums, the longest is multiplied term by term.
  void append(Term term, Sum& terms) {
    Factored rest;
    Sum open;
    for (const Node factor : term) {
      if (circuit_.leaves.is_literal(factor)) {
        multiply(rest, circuit_.leaves.literal(factor));
      } else if (--uses_[factor]) {
        rest.multiply(values_[factor][0], precision_);
      } else {
        Sum own = std::exchange(values_[factor], {});
        for (const Factored& each : own) bytes_ -= each.bytes();
        if (own.size() > open.size()) own.swap(open);
        if (!own.empty()) rest.multiply(factoring_.sum(std::move(own)), precision_);
      }
    }
    if (open.empty()) open.emplace_back();
    for (Factored& each : open) terms.emplace_back(std::move(each)).multiply(rest, precision_);
  }

  void multiply(Factored& value, Literal literal) const {
    value.lowest += degrees_[literal];
    if (weights_.empty()) return;
    const auto& [when_true, when_false] = weights_[variable_of(literal)];
    const Number& weight = is_negative(literal) ? when_false : when_true;
    if (!weight.is_one()) (value.scalar *= weight).shorten(precision_);
  }

  const Circuit& circuit_;
  const std::span<const std::pair<Number, Number>> weights_;
  const std::span<const std::uint32_t> degrees_;
  const std::uint32_t precision_;
  Factoring factoring_{precision_};
  std::vector<Sum> values_;  // Each goes after its last use.
  std::vector<std::uint32_t> uses_;
  std::size_t bytes_ = 0;
};

}  // namespace

Polynomial counts_by_size(const Circuit& circuit,
                          std::span<const std::pair<Number, Number>> weights,
                          std::span<const std::uint32_t> degrees, std::uint32_t precision,
                          Control& control) {
  return SizePass(circuit, weights, degrees, precision).run(control);
}

}  // namespace ienerve::compiled
