#include "nerve/weights.hpp"

#include <algorithm>
#include <cmath>

namespace ienerve::nerve {

namespace {

// The logarithm of a little more than the sum of their magnitudes.
double bits_of(const Number& left, const Number& right) {
  const Scaled parts[] = {left.scaled(), right.scaled()};
  const std::int64_t exponent = std::max(parts[0].exponent, parts[1].exponent);
  double sum = 0;
  for (const Scaled& part : parts)
    sum += std::ldexp(std::hypot(part.real, part.imaginary) + part.radius,
                      std::max<std::int64_t>(part.exponent - exponent, -100));
  return std::max(std::log2(sum) + exponent, 0.0) + 1e-6;
}

}  // namespace

Weights::Weights(const Problem& problem, const Tuning& tuning)
    : problem_(problem), tuning_(tuning), variables_(problem.variables) {
  for (const auto& [if_true, if_false] : problem.weights) {
    by_variable_.push_back({{Factor(if_false), Factor(if_true)},
                            Factor(if_true + if_false),
                            bits_of(if_true, if_false)});
    const Variable& added = by_variable_.back();
    const Limb smalls = added.of_value[0].small | added.of_value[1].small | added.either.small;
    small_bits_ = std::max<int>(small_bits_, std::bit_width(smalls));
    bits_ += added.bits;
  }
  if (tuning.rounds) shares_ = Shares::of(problem);
}

// Subproblems are far smaller than a problem with very many variables, so fewer lanes still serve.
const Residues* Weights::residues() const {
  std::call_once(finding_residues_, [&] {
    const double affordable = Residues::kPrimeBits * tuning_.most_residues / (variables_ + 1);
    if (affordable > 0) residues_ = Residues::of(problem_, std::min(bits_, affordable));
  });
  return residues_.get();
}

double Weights::bits(const Terms& terms) const {
  double sum = 0;
  for (const int name : terms.names) sum += by_variable_[name].bits;
  return sum;
}

void Weights::scale(Number& number, const Terms& terms, CubeView cube,
                    std::span<const Word> excluded) const {
  if (uniform()) {
    int free = terms.variables;
    for (const CubeWord& part : cube) free -= std::popcount(part.fixed);
    for (const Word bits : excluded) free -= std::popcount(bits);
    number <<= free;
    return;
  }
  Product product(number, small_bits_);
  auto part = cube.begin();
  for (int word = 0; word < terms.words(); word++) {
    const CubeWord own = part != cube.end() && part->index == word ? *part++ : CubeWord{};
    const Word included = excluded.empty() ? ~Word{0} : ~excluded[word];
    const Word free = bits_below(terms.variables - 64 * word) & included & ~own.fixed;
    gather(product, terms.names.data() + 64 * word, own.fixed, own.value, free);
  }
  product.finish();
}

Number Weights::outside(const Terms& terms) const {
  Number number = 1;
  if (uniform()) return number <<= variables_ - terms.variables;
  Product product(number, small_bits_);
  auto name = terms.names.begin();
  for (int variable = 0; variable < variables_; variable++) {
    if (name != terms.names.end() && *name == variable)
      name++;
    else
      product.multiply(by_variable_[variable].either);
  }
  product.finish();
  return number;
}

double Weights::cost(const Terms& terms) const {
  if (uniform()) return 20 + variables_ / 32;
  return 30 + terms.variables * (3 + bits_ * bits_ / (64 * 64) / variables_);
}

}  // namespace ienerve::nerve
