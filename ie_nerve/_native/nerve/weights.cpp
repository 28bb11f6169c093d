#include "nerve/weights.hpp"

#include <algorithm>

namespace ienerve::nerve {

Weights::Weights(const Problem& problem) : variables_(problem.variables) {
  for (const auto& [if_true, if_false] : problem.weights) {
    by_variable_.push_back({{Factor(if_false), Factor(if_true)}, Factor(if_true + if_false)});
    const Variable& added = by_variable_.back();
    const Limb smalls = added.of_value[0].small | added.of_value[1].small | added.either.small;
    small_bits_ = std::max<int>(small_bits_, std::bit_width(smalls));
    limbs_ += std::max(if_true.bit_length(), if_false.bit_length()) / 64.0;
  }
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
  return 30 + terms.variables * (3 + limbs_ * limbs_ / variables_);
}

}  // namespace ienerve::nerve
