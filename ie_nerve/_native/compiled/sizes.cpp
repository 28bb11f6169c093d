#include "compiled/sizes.hpp"

namespace ienerve::compiled {
namespace {

constexpr std::size_t kSpareBytes = 1 << 22;  // A small circuit is evaluated under any limit.

class SizePass {
 public:
  SizePass(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
           std::span<const std::uint32_t> degrees, std::uint32_t precision)
      : circuit_(circuit), weights_(weights), degrees_(degrees), precision_(precision) {}

  Polynomial run(Control& control) {
    const Node root = circuit_.root, first = circuit_.leaves.end();
    if (!circuit_.is_gate(root)) return Polynomial(root == kTrue);
    std::size_t bytes = circuit_.bytes() + (4 + sizeof(Polynomial)) * std::size_t{root};
    if (bytes > control.memory() + kSpareBytes) throw std::bad_alloc();
    std::vector<std::uint32_t> uses(root + 1);
    uses[root] = 1;
    for (Node gate = root; gate >= first; gate--)
      if (uses[gate])
        for (const Term term : circuit_.terms(gate))
          for (const Node factor : term) uses[factor]++;

    values_.resize(root + 1);
    for (Node gate = first; gate <= root; gate++) {
      if (!uses[gate]) continue;
      if (control.should_stop()) return {};
      Polynomial& sum = values_[gate];
      for (const Term term : circuit_.terms(gate)) {
        Polynomial own = value_of(term);
        sum.coefficients.empty() ? void(sum = std::move(own)) : sum.add(own, precision_);
        // A polynomial is far larger than a count, so each goes after its last use.
        for (const Node factor : term)
          if (factor >= first && !--uses[factor])
            bytes -= std::exchange(values_[factor], {}).bytes();
      }
      if ((bytes += sum.bytes()) > control.memory() + kSpareBytes) throw std::bad_alloc();
    }
    return std::move(values_[root]);
  }

 private:
  const Number& weight(Literal literal) const {
    static const Number kOne = 1;
    if (weights_.empty()) return kOne;
    const auto& [when_true, when_false] = weights_[variable_of(literal)];
    return is_negative(literal) ? when_false : when_true;
  }

  Polynomial monomial(Literal literal) const {
    Polynomial own(weight(literal));
    own.lowest = degrees_[literal];
    return own;
  }

  Polynomial value_of(Term term) const {
    const Leaves leaves = circuit_.leaves;
    std::vector<Polynomial> factors;
    Number scalar = 1;
    std::size_t shift = 0, plain = 0;
    for (const Node factor : term) {
      if (leaves.is_literal(factor)) {
        const Literal literal = leaves.literal(factor);
        shift += degrees_[literal];
        if (!weight(literal).is_one()) (scalar *= weight(literal)).shorten(precision_);
      } else if (!circuit_.is_gate(factor)) {
        const Literal one = positive(leaves.free_variable(factor)), other = negation(one);
        if (degrees_[one] + degrees_[other] == 1 && weight(one).is_one() && weight(other).is_one())
          plain++;
        else
          factors.emplace_back(monomial(one)).add(monomial(other), precision_);
      } else if (const Polynomial& own = values_[factor]; own.coefficients.size() == 1) {
        shift += own.lowest;
        (scalar *= own.coefficients[0]).shorten(precision_);
      } else {
        factors.push_back(own);
      }
    }
    Polynomial value = product_of(std::move(factors), precision_);
    value.scale(scalar, precision_);
    value.add_free(plain, precision_);
    value.lowest += shift;
    return value;
  }

  const Circuit& circuit_;
  const std::span<const std::pair<Number, Number>> weights_;
  const std::span<const std::uint32_t> degrees_;
  const std::uint32_t precision_;
  std::vector<Polynomial> values_;
};

}  // namespace

Polynomial counts_by_size(const Circuit& circuit,
                          std::span<const std::pair<Number, Number>> weights,
                          std::span<const std::uint32_t> degrees, std::uint32_t precision,
                          Control& control) {
  return SizePass(circuit, weights, degrees, precision).run(control);
}

}  // namespace ienerve::compiled
