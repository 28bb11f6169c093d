#include "nerve/shares.hpp"

#include <algorithm>

namespace ienerve::nerve {
namespace {

constexpr std::uint32_t kPrecision = 64;
constexpr double kRounding = Enclosure::kRounding;
// Errors this small add up, and their products are covered by kSlack.
constexpr double kWorstError = 0x1p-44, kSlack = 1.01;
// No product of shares passes 2^kMostGrowth. An underflow loses less than 2^-1022 before it is
// multiplied by one, and a walk has far fewer than 2^100 of them.
constexpr double kMostGrowth = 400, kUnderflow = 0x1p-500;

}  // namespace

std::unique_ptr<const Shares> Shares::of(const Problem& problem, std::uint32_t precision) {
  const Arithmetic arithmetic = problem.arithmetic();
  if (std::max(arithmetic.precision, precision) != kPrecision || arithmetic.is_complex)
    return nullptr;
  auto found = std::make_unique<Shares>();
  if (problem.weights.empty()) found->shares_.assign(2 * problem.variables, 0.5);
  double growth = 0;
  for (const auto& [if_true, if_false] : problem.weights) {
    const Scaled sum = (if_true + if_false).scaled();
    if (sum.real == 0) return nullptr;
    for (const Number* weight : {&if_false, &if_true}) {
      const Scaled part = weight->scaled();
      const int exponent = std::clamp<std::int64_t>(part.exponent - sum.exponent, -2000, 2000);
      const double share = std::ldexp(part.real / sum.real, exponent);
      const double doubt = part.radius == 0 ? 0 : part.radius / std::abs(part.real);
      found->shares_.push_back(share);
      found->error_ = std::max(found->error_, doubt + sum.radius / std::abs(sum.real) + kRounding);
      growth += std::log2(std::max(std::abs(share), 1.0));
    }
  }
  if (growth > kMostGrowth || found->error_ > kWorstError) return nullptr;
  return found;
}

Enclosure Shares::share(int variable, bool value) const {
  const double share = shares_[2 * variable + value];
  return {share, kSlack * error_ * std::abs(share) + Enclosure::kUnderflow};
}

// A face goes through fewer inexact additions than there are faces.
double Shares::error_of_some(const RoundedSums& sums, int factors, double faces) const {
  double error = 0;
  for (int size = 1; size < Tally::kSizes; size++)
    error +=
        (double(size) * factors * (error_ + kRounding) + faces * kRounding) * sums.magnitudes[size];
  return kSlack * error + kUnderflow;
}

Enclosure Shares::enclose(const RoundedSums& sums, int factors) const {
  double sum = 0, radius = kRounding * sums.rounded;
  for (int size = Tally::kSizes - 1; size > 0; size--) {
    sum += sums.sums[size];
    const double products = double(size) * factors * (error_ + kRounding);
    radius += (products + RoundedSums::kBatchRoundings * kRounding) * sums.magnitudes[size];
    radius += kRounding * std::abs(sum);
  }
  return {sum, kSlack * radius + kUnderflow};
}

}  // namespace ienerve::nerve
