#include "nerve/weights.hpp"

namespace ienerve::nerve {
namespace {

// Gathers small factors in one limb, as each pass over a long number is costly.
class Product {
 public:
  explicit Product(Integer& number) : number_(number) {}

  void multiply(const Integer& factor) {
    const auto limbs = factor.magnitude();
    if (limbs.size() != 1) {
      number_ *= factor;
      return;
    }
    if (factor.is_negative()) number_.negate();
    if (DoubleLimb{gathered_} * limbs[0] >> 64) finish();
    gathered_ *= limbs[0];
  }

  void finish() {
    if (gathered_ != 1) number_.multiply({&gathered_, 1}, false);
    gathered_ = 1;
  }

 private:
  Integer& number_;
  Limb gathered_ = 1;
};

}  // namespace

Weights::Weights(const Problem& problem) : variables_(problem.variables) {
  for (const auto& [if_true, if_false] : problem.weights) {
    by_variable_.push_back({if_false, if_true, if_true + if_false});
    limbs_ += std::max(if_true.bit_length(), if_false.bit_length()) / 64.0;
  }
}

void Weights::scale(Integer& number, const Terms& terms, CubeView cube,
                    std::span<const Word> excluded) const {
  if (uniform()) {
    int free = terms.variables;
    for (const CubeWord& part : cube) free -= std::popcount(part.fixed);
    for (const Word bits : excluded) free -= std::popcount(bits);
    number <<= free;
    return;
  }
  Product product(number);
  auto part = cube.begin();
  for (int word = 0; word < terms.words(); word++) {
    const CubeWord own = part != cube.end() && part->index == word ? *part++ : CubeWord{};
    const Word included = excluded.empty() ? ~Word{0} : ~excluded[word];
    const auto multiply = [&](Word bits, Integer Variable::* weight) {
      for_each_bit(bits, 64 * word,
                   [&](int bit) { product.multiply(by_variable_[terms.names[bit]].*weight); });
    };
    multiply(own.value, &Variable::if_true);
    multiply(own.fixed ^ own.value, &Variable::if_false);
    multiply(bits_below(terms.variables - 64 * word) & included & ~own.fixed, &Variable::either);
  }
  product.finish();
}

Integer Weights::outside(const Terms& terms) const {
  Integer number = 1;
  if (uniform()) return number <<= variables_ - terms.variables;
  Product product(number);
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
