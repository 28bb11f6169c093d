#include "nerve/residues.hpp"

#include <algorithm>
#include <cmath>

namespace ienerve::nerve {
namespace {

bool is_whole(const Number& weight) { return weight.radius() == 0 && weight.exponent() >= 0; }

Number midpoint(const Number& weight) {
  Number exact(weight.real(), weight.imaginary());
  return exact <<= weight.exponent();
}

}  // namespace

// The factors are of less magnitude than 2^51, so the quotient is off by less than 2.
std::int64_t Residues::Prime::multiply(std::int64_t left, std::int64_t right) const {
  const auto quotient = std::int64_t(double(left) * double(right) * reciprocal);
  auto rest = std::int64_t(Limb(left) * Limb(right) - Limb(quotient) * Limb(value));
  rest += rest < 0 ? value : 0;
  rest -= rest >= value ? value : 0;
  return rest < 0 || rest >= value ? (rest % value + value) % value : rest;
}

std::int64_t Residues::Prime::power(std::int64_t base, std::int64_t exponent) const {
  std::int64_t result = 1;
  for (; exponent; exponent /= 2, base = multiply(base, base))
    if (exponent % 2) result = multiply(result, base);
  return result;
}

std::int64_t Residues::Prime::residue(const Integer& number) const {
  const std::span<const Limb> limbs = number.magnitude();
  Limb rest = 0;
  for (std::size_t i = limbs.size(); i--;)
    rest = !rest && limbs[i] < Limb(value) ? limbs[i] : (DoubleLimb{rest} << 64 | limbs[i]) % value;
  return number.is_negative() ? -std::int64_t(rest) : rest;
}

// Miller and Rabin's test, which these bases make a proof below 3 * 10^18.
bool Residues::Prime::is_prime() const {
  static constexpr int kBases[] = {2, 3, 5, 7, 11, 13, 17, 19, 23};
  if (std::ranges::any_of(kBases, [&](int base) { return value % base == 0; })) return false;
  return std::ranges::all_of(kBases, [&](int base) {
    std::int64_t exponent = value - 1;
    while (exponent % 2 == 0) exponent /= 2;
    std::int64_t witness = power(base, exponent);
    if (witness == 1) return true;
    for (; exponent < value - 1; exponent *= 2, witness = multiply(witness, witness))
      if (witness == value - 1) return true;
    return false;
  });
}

std::int64_t Residues::Prime::find_root() const {
  for (int base = 2;; base++) {
    const std::int64_t found = power(base, (value - 1) / 4);
    if (multiply(found, found) == value - 1) return found;
  }
}

int Residues::lanes_for(double bits, bool is_complex) {
  return int(std::ceil((bits + 2) / (kPrimeBits - 0.01))) << is_complex;
}

std::unique_ptr<const Residues> Residues::of(const Problem& problem, double bits) {
  for (const auto& [if_true, if_false] : problem.weights)
    if (!is_whole(if_true) || !is_whole(if_false) ||
        (midpoint(if_true) + midpoint(if_false)).is_zero())
      return nullptr;
  const bool is_complex = problem.arithmetic().is_complex;
  return std::unique_ptr<Residues>(new Residues(problem, lanes_for(bits, is_complex), is_complex));
}

Residues::Residues(const Problem& problem, int lanes, bool is_complex)
    : is_complex_(is_complex),
      is_uniform_(problem.weights.empty()),
      stride_((lanes + kPadding - 1) / kPadding * kPadding),
      primes_(stride_, 1),
      reciprocals_(stride_, 1),
      rows_(3 * std::max<std::size_t>(problem.weights.size(), 1) * stride_) {
  Problem exact;
  for (const auto& [if_true, if_false] : problem.weights)
    exact.weights.emplace_back(midpoint(if_true), midpoint(if_false));
  if (is_uniform_) exact.weights.emplace_back(1, 1);

  // Only primes of the form 4k + 1 have a root of -1.
  std::int64_t candidate = (std::int64_t{1} << kPrimeBits) - 3;
  for (int lane = 0; lane < lanes; candidate -= 4) {
    Prime prime = {.value = candidate};
    if (!prime.is_prime()) continue;
    if (is_complex) prime.root = prime.find_root();
    if (!fill_lane(exact, lane, prime, prime.root)) continue;
    if (is_complex && !fill_lane(exact, lane + 1, prime, -prime.root)) continue;
    std::int64_t product = 1;
    for (const Prime& earlier : moduli_) product = prime.multiply(product, earlier.value);
    prime.inverse_of_earlier = prime.inverse(product);
    moduli_.push_back(prime);
    lane += 1 + is_complex;
  }
}

// False if the prime divides a sum of two weights. All sums share one inversion.
bool Residues::fill_lane(const Problem& problem, int lane, const Prime& prime, std::int64_t root) {
  const auto reduce = [&](const Number& weight) {
    const std::int64_t real = prime.residue(weight.real());
    return weight.is_real() ? real : real + prime.multiply(prime.residue(weight.imaginary()), root);
  };
  const auto at = [&](std::size_t variable, int kind) -> double& {
    return rows_[(3 * variable + kind) * stride_ + lane];
  };
  std::int64_t product = 1;
  for (std::size_t variable = 0; variable < problem.weights.size(); variable++) {
    const std::int64_t if_true = prime.multiply(reduce(problem.weights[variable].first), 1);
    const std::int64_t if_false = prime.multiply(reduce(problem.weights[variable].second), 1);
    at(variable, 1) = prime.multiply(if_true, product);
    at(variable, 2) = if_true + if_false - prime.value;
    product = prime.multiply(product, at(variable, 2));
  }
  if (!product) return false;
  std::int64_t inverse = prime.inverse(product);
  for (std::size_t variable = problem.weights.size(); variable--;) {
    const std::int64_t share = prime.multiply(at(variable, 1), inverse);
    at(variable, 1) = share;
    at(variable, 0) = 1 - share;
    inverse = prime.multiply(inverse, at(variable, 2));
  }
  primes_[lane] = prime.value;
  reciprocals_[lane] = prime.reciprocal;
  return true;
}

// Garner's algorithm, with digits on both sides of 0.
Integer Residues::combine(std::vector<std::int64_t> residues) const {
  std::vector<std::int64_t>& digits = residues;
  for (std::size_t place = 0; place < digits.size(); place++) {
    const Prime& prime = moduli_[place];
    std::int64_t known = 0;
    for (std::size_t lower = place; lower--;)
      known = prime.multiply(known, moduli_[lower].value - prime.value) + digits[lower];
    const std::int64_t missing = residues[place] - prime.multiply(known, 1);
    const std::int64_t digit = prime.multiply(missing, prime.inverse_of_earlier);
    digits[place] = 2 * digit > prime.value ? digit - prime.value : digit;
  }
  Integer number, small;
  for (std::size_t place = digits.size(); place--;) {
    number *= small = moduli_[place].value;
    number += small = digits[place];
  }
  return number;
}

Number Residues::number(std::span<const double> residues) const {
  if (!is_complex_) return combine({residues.begin(), residues.end()});
  std::vector<std::int64_t> real, imaginary;
  for (std::size_t lane = 0; lane < residues.size(); lane += 2) {
    const Prime& prime = moduli_[lane / 2];
    const std::int64_t half = (prime.value + 1) / 2, first = residues[lane],
                       second = residues[lane + 1];
    real.push_back(prime.multiply(first + second, half));
    imaginary.push_back(prime.multiply(prime.multiply(second - first, half), prime.root));
  }
  return {combine(std::move(real)), combine(std::move(imaginary))};
}

}  // namespace ienerve::nerve
