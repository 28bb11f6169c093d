#include "compiled/rounded_counts.hpp"

namespace ienerve::compiled {
namespace {

// No model has a node twice. So no exponent passes the bits of all leaves together, and no number
// has more roundings than both passes make.
constexpr std::size_t kMostBits = 1 << 30, kMostFactors = 1 << 28;
constexpr Truncated kOne{Limb{1} << 63, -63, 0};

Truncated operator*(Truncated left, Truncated right) {
  const DoubleLimb product = DoubleLimb{left.mantissa} * right.mantissa;
  if (!product) return {};
  const bool is_short = !(product >> 127);
  const DoubleLimb aligned = is_short ? 2 * product : product;
  return {Limb(aligned >> 64), left.exponent + right.exponent + 64 - is_short,
          left.roundings + right.roundings + (Limb(aligned) != 0)};
}

// Its two cuts together are less than one unit in the last place of the sum.
Truncated operator+(Truncated large, Truncated small) {
  if (!large.mantissa || !small.mantissa) return large.mantissa ? large : small;
  if (large.exponent < small.exponent) std::swap(large, small);
  const std::uint32_t gap = large.exponent - small.exponent;
  const Limb kept = gap < 64 ? small.mantissa >> gap : 0, sum = large.mantissa + kept;
  const bool carries = sum < kept;
  const bool is_cut = gap >= 64 || kept << gap != small.mantissa || (carries && sum % 2);
  return {carries ? sum >> 1 | Limb{1} << 63 : sum, large.exponent + carries,
          std::max(large.roundings, small.roundings) + is_cut};
}

Truncated truncated(Integer whole) {
  const std::int32_t excess = std::int32_t(whole.bit_length()) - 64;
  if (whole.is_zero()) return {};
  if (excess <= 0) return {whole.magnitude()[0] << -excess, excess, 0};
  const bool is_cut = whole.drop_bits(excess);
  return {whole.magnitude()[0], excess, is_cut};
}

// All of these numbers are whole, so a short one that was never rounded is that exactly.
Number as_number(Truncated value) {
  if (!value.mantissa) return 0;
  const bool is_whole = !value.roundings && value.exponent <= 0;
  const Limb limb = is_whole ? value.mantissa >> -value.exponent : value.mantissa;
  Integer midpoint({&limb, 1}, false);
  if (is_whole) return midpoint;
  return {std::move(midpoint), 0, value.exponent, 2.001 * value.roundings,
          RoundedCounts::kPrecision};
}

}  // namespace

std::optional<RoundedCounts> RoundedCounts::of(const Circuit& circuit,
                                               std::span<const Number* const> leaves,
                                               Control& control) {
  RoundedCounts found;
  std::vector<Truncated>& counts = found.counts_;
  std::size_t bits = 0;
  for (const Number* each : leaves) {
    if (!each->is_integer() || each->is_negative()) return std::nullopt;
    bits += each->bit_length();
  }
  if (bits > kMostBits || circuit.factors() > kMostFactors) return std::nullopt;
  counts.reserve(circuit.end());
  for (const Number* each : leaves)
    counts.push_back(each->is_one() ? kOne : truncated(each->real()));
  for (Node gate = circuit.leaves.end(); gate < circuit.end(); gate++) {
    if (gate % 4096 == 0 && control.should_stop()) break;
    Truncated sum;
    for (const Term term : circuit.terms(gate)) {
      Truncated product = term.empty() ? kOne : counts[term[0]];
      for (std::size_t at = 1; at < term.size(); at++) product = product * counts[term[at]];
      sum = sum + product;
    }
    counts.push_back(sum);
  }
  counts.resize(circuit.end());
  return found;
}

Number RoundedCounts::count_of(Node node) const { return as_number(counts_[node]); }

std::vector<Number> RoundedCounts::slopes(const Circuit& circuit, Control& control) const {
  std::vector<Truncated> slopes(counts_.size()), before;
  slopes[circuit.root] = kOne;
  for (Node gate = circuit.root; circuit.is_gate(gate); gate--) {
    if (gate % 4096 == 0 && control.should_stop()) break;
    if (!slopes[gate].mantissa) continue;
    for (const Term term : circuit.terms(gate)) {
      if (before.size() <= term.size()) before.resize(term.size() + 1);
      before[0] = slopes[gate];
      for (std::size_t at = 1; at < term.size(); at++)
        before[at] = before[at - 1] * counts_[term[at - 1]];
      Truncated after = kOne;
      for (std::size_t at = term.size(); at--; after = after * counts_[term[at]])
        slopes[term[at]] = slopes[term[at]] + before[at] * after;
    }
  }
  std::vector<Number> of_leaves;
  of_leaves.reserve(circuit.leaves.end());
  for (Node leaf = 0; leaf < circuit.leaves.end(); leaf++)
    of_leaves.push_back(as_number(slopes[leaf]));
  return of_leaves;
}

}  // namespace ienerve::compiled
