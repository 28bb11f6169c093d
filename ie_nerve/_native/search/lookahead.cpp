#include "search/lookahead.hpp"

#include "common/simd.hpp"

namespace ienerve::search {

Lookahead::Lookahead(const Layout& layout, const LookaheadOptions& options)
    : layout_(layout),
      options_(options),
      residue_(layout),
      force_(2 * layout.variables),
      long_force_(2 * layout.variables),
      next_force_(2 * layout.variables),
      true_in_(2 * layout.variables),
      assigned_before_(layout.variables),
      is_implied_(2 * layout.variables),
      score_(layout.variables),
      share_when_true_(layout.variables) {}

bool Lookahead::examine(Key key, std::int64_t& work) {
  const bool may_have_models = with_fast_instructions([&] { return run(key); });
  work += 3 * work_ / 2;
  return may_have_models;
}

bool Lookahead::run(Key key) {
  work_ = residue_.load(key);
  implied_.clear();
  failed_ = Probes{};
  for (const Variable variable : residue_.variables) {
    true_in_[positive(variable)].bits = true_in_[negative(variable)].bits = Bits{};
    assigned_before_[variable].bits = Bits{};
    force_[positive(variable)] = force_[negative(variable)] = 1;
    is_implied_[positive(variable)] = is_implied_[negative(variable)] = false;
  }
  for (std::uint32_t round = 0; round < options_.weighing_rounds; round++) weigh_literals();
  choose_candidates();
  bool changed = true;
  for (std::uint32_t passes = 0; changed && passes < options_.most_passes; passes++) {
    propagate_probes();
    changed = gather();
    if (failed_.has_both_signs()) return false;
  }
  score_candidates();
  return true;
}

// A literal constrains by the clauses that it shortens, and each of those by the force of the
// literals that are left in it. Every round looks one step further.
void Lookahead::weigh_literals() {
  for (const Variable variable : residue_.variables)
    for (const Literal literal : {positive(variable), negative(variable)})
      next_force_[literal] = long_force_[literal] = 0;
  for (const auto [first, second] : residue_.pairs) {
    next_force_[negation(first)] += force_[second];
    next_force_[negation(second)] += force_[first];
  }
  for (const auto [first, second, third] : residue_.triples) {
    long_force_[negation(first)] += force_[second] * force_[third];
    long_force_[negation(second)] += force_[first] * force_[third];
    long_force_[negation(third)] += force_[first] * force_[second];
  }
  residue_.for_each_longer([&](std::span<const Literal> clause) {
    float weight = 1;
    for (std::size_t size = 3; size < std::min<std::size_t>(clause.size(), 24); size++)
      weight *= options_.length_factor;
    float sum = 0;
    for (const Literal literal : clause) sum += force_[literal];
    for (const Literal literal : clause) {
      const float others = (sum - force_[literal]) / (clause.size() - 1);
      long_force_[negation(literal)] += weight * others * others;
    }
  });
  float total = 0;
  for (const Variable variable : residue_.variables)
    for (const Literal literal : {positive(variable), negative(variable)})
      total += force_[literal] =
          options_.least_force + options_.pair_force * next_force_[literal] + long_force_[literal];
  const float scale = 2 * residue_.variables.size() / total;
  for (const Variable variable : residue_.variables)
    for (const Literal literal : {positive(variable), negative(variable)}) force_[literal] *= scale;
  work_ += residue_.literals() + 6 * residue_.variables.size();
}

void Lookahead::choose_candidates() {
  candidates_ = residue_.variables;
  if (candidates_.size() > kProbes) {
    // The variables that can be split on go first.
    for (const Variable each : candidates_) {
      const float promise = force_[positive(each)] * force_[negative(each)];
      score_[each] = may_split(each) ? promise : -1 / promise;
    }
    std::ranges::nth_element(candidates_, candidates_.begin() + kProbes, std::greater<>(),
                             [&](Variable each) { return score_[each]; });
    work_ += 15 * candidates_.size();
    candidates_.resize(kProbes);
  }
  for (std::uint32_t probe = 0; probe < candidates_.size(); probe++) {
    const Variable variable = candidates_[probe];
    true_in_[positive(variable)].bits[probe / 64] = bit_of(probe);
    true_in_[negative(variable)].bits[(kProbes + probe) / 64] = bit_of(probe);
  }
}

// A literal becomes true in the probes in which all others of one of its clauses are false.
void Lookahead::propagate_probes() {
  Probes* const true_in = true_in_.data();
  for (const auto [first, second] : residue_.pairs) {
    true_in[first].bits |= true_in[negation(second)].bits;
    true_in[second].bits |= true_in[negation(first)].bits;
  }
  for (const auto [first, second, third] : residue_.triples) {
    const Bits no_first = true_in[negation(first)].bits, no_second = true_in[negation(second)].bits,
               no_third = true_in[negation(third)].bits;
    true_in[first].bits |= no_second & no_third;
    true_in[second].bits |= no_first & no_third;
    true_in[third].bits |= no_first & no_second;
  }
  residue_.for_each_longer([&](std::span<const Literal> clause) {
    Bits none_open = ~Bits{}, one_open{};
    for (const Literal literal : clause) {
      const Bits falsified = true_in[negation(literal)].bits;
      one_open = (one_open & falsified) | none_open;
      none_open &= falsified;
    }
    for (const Literal literal : clause)
      true_in[literal].bits |= (one_open & ~true_in[negation(literal)].bits) | none_open;
  });
  work_ += residue_.literals() * 2 / 3;
}

// Notes the probes that have failed, and makes a literal true in all probes once both values of a
// candidate lead to it or fail. True if another pass may find more.
bool Lookahead::gather() {
  Probes grown{};
  Bits failed = failed_.bits;
  for (const Variable variable : residue_.variables) {
    const Probes &when = true_in_[positive(variable)], &unless = true_in_[negative(variable)];
    failed |= when.bits & unless.bits;
    grown.bits |= (when.bits | unless.bits) & ~assigned_before_[variable].bits;
    assigned_before_[variable].bits = when.bits | unless.bits;
  }
  grown.bits &= ~failed;
  failed_.bits = failed;
  work_ += 6 * residue_.variables.size();
  if (failed_.has_both_signs()) return false;

  const std::size_t known = implied_.size();
  for (const Variable variable : residue_.variables)
    for (const Literal literal : {positive(variable), negative(variable)})
      if (Probes{true_in_[literal].bits | failed}.has_both_signs() && !is_implied_[literal]) {
        is_implied_[literal] = true;
        implied_.push_back(literal);
        true_in_[literal].bits = ~Bits{};
      }
  return grown.any() || implied_.size() > known;
}

void Lookahead::score_candidates() {
  std::array<float, 2 * kProbes> gain{};
  for (const Variable variable : residue_.variables) {
    score_[variable] = -1;
    if (is_implied_[positive(variable)] || is_implied_[negative(variable)]) continue;
    for (const Literal literal : {positive(variable), negative(variable)}) {
      const float worth = long_force_[literal] + options_.least_force;
      for (std::uint32_t word = 0; word < 2 * kProbes / 64; word++) {
        const std::uint64_t probes = true_in_[literal].bits[word] & ~failed_.bits[word];
        for_each_bit({probes, word}, [&](std::uint32_t probe) { gain[probe] += worth; });
        work_ += 4 + std::popcount(probes);
      }
    }
  }
  for (std::uint32_t probe = 0; probe < candidates_.size(); probe++) {
    const Variable variable = candidates_[probe];
    const float when = gain[probe], unless = gain[kProbes + probe];
    if (!may_split(variable) || !when || !unless) continue;
    score_[variable] = when * unless;
    share_when_true_[variable] = unless / (when + unless);
  }
}

std::optional<Variable> Lookahead::choose(Key key) const {
  std::optional<Variable> best;
  layout_.for_each_variable(key, [&](Variable variable) {
    if (score_[variable] >= 0 && (!best || score_[variable] > score_[*best])) best = variable;
  });
  return best;
}

}  // namespace ienerve::search
