#include "nerve/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ienerve::nerve {
namespace {

class SpectrumWalk {
 public:
  SpectrumWalk(WalkLimits limits, Control& control) : limits_(limits), space_(control) {}

  Spectrum run(PackedClauses clauses, int variables, std::size_t memory) {
    Terms terms = Terms::negating(clauses, variables, memory, space_.meter);
    terms.names.clear();
    add(terms, 0, 0);
    return std::move(spectrum_);
  }

 private:
  // Adds the faces that extend one of `size` terms by some of `terms`. The recursion stays
  // shallow, since it reaches a face only after all of its subsets.
  void add(const Terms& terms, int fixed, int size) {
    if (walk(terms, fixed, size)) return;
    spectrum_[{fixed, size}]++;
    Terms rest;
    for (int term = terms.size - 1; term >= 0; term--) {
      const CubeView cube = terms.term(term, space_.cube);
      space_.kernels.restrict(terms, space_.kernels.select(terms, cube, term + 1, space_), cube,
                              rest, space_);
      add(rest, fixed + terms.lengths[term], size + 1);
    }
  }

  bool walk(const Terms& terms, int fixed, int size) {
    const double limit = limits_.seconds * 1e9;
    if (!terms.size || terms.size > limits_.terms ||
        space_.kernels.probe(terms, space_).faces > limit / 8 ||
        !space_.kernels.walk(terms, {INFINITY, limit}, tally_, space_))
      return false;
    bool any = true;
    for (int added = 0; any && added < Tally::kSizes; added++) {
      any = false;
      for (int more = 0; more <= terms.variables; more++)
        if (const std::uint32_t faces = tally_.faces(added, more)) {
          spectrum_[{fixed + more, size + added}] += faces;
          any = true;
        }
    }
    space_.meter.spend(Tally::kSizes * (terms.variables + 1.0));
    return true;
  }

  const WalkLimits limits_;
  Workspace space_;
  Tally tally_{true};
  Spectrum spectrum_;
};

// Grows random faces through lists of occurrences, as bitsets would be too large for some formulas.
class FaceSampler {
 public:
  FaceSampler(PackedClauses clauses, int variables) : starts_(2 * std::size_t(variables) + 3) {
    for_each_clause(clauses, [&](PackedClauses clause) {
      clauses_.push_back(clause);
      for (const int literal : clause) starts_[slot(literal)]++;
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    occurrences_.resize(starts_.back());
    for (std::size_t term = 0; term < clauses_.size(); term++)
      for (const int literal : clauses_[term]) occurrences_[--starts_[slot(literal)]] = term;
    fixed_in_.resize(variables + 1);
  }

  // The logarithm of Knuth's estimate from one more face.
  double sample() {
    candidates_.resize(clauses_.size());
    std::iota(candidates_.begin(), candidates_.end(), 0);
    places_ = candidates_;
    samples_++;
    double level = 0, total = 0;
    for (int size = 1; !candidates_.empty(); size++) {
      level += std::log2(double(candidates_.size()) / size);
      if (level < total - 20) break;
      total = log_of_sum(total, level);
      const int term = candidates_[random_.below(candidates_.size())];
      remove(term);
      for (const int literal : clauses_[term])
        if (std::exchange(fixed_in_[std::abs(literal)], samples_) != samples_)
          for (std::size_t i = starts_[slot(-literal)]; i < starts_[slot(-literal) + 1]; i++)
            remove(occurrences_[i]);
    }
    return total;
  }

  static double log_of_sum(double left, double right) {
    return std::max(left, right) + std::log2(1 + std::exp2(-std::abs(left - right)));
  }

 private:
  static std::size_t slot(int literal) {
    return 2 * std::size_t(std::abs(literal)) + (literal < 0);
  }

  void remove(int term) {
    const int place = places_[term];
    if (place < 0) return;
    places_[candidates_[place] = candidates_.back()] = place;
    candidates_.pop_back();
    places_[term] = -1;
  }

  std::vector<PackedClauses> clauses_;
  std::vector<std::size_t> starts_;
  std::vector<int> occurrences_, candidates_, places_, fixed_in_;
  int samples_ = 0;
  Random random_{1};
};

}  // namespace

std::optional<Spectrum> spectrum(PackedClauses clauses, int variables, WalkLimits limits,
                                 Control& control) {
  try {
    return SpectrumWalk(limits, control)
        .run(without_tautologies(clauses, variables), variables, control.memory() / 4);
  } catch (const Stopped&) {
    return std::nullopt;
  }
}

double estimate_faces(PackedClauses clauses, int variables) {
  const std::vector<std::int32_t> clean = without_tautologies(clauses, variables);
  FaceSampler sampler(clean, variables);
  const int samples = std::clamp<std::size_t>(10'000'000 / (clean.size() + 1), 1, 1000);
  double total = sampler.sample();
  for (int done = 1; done < samples; done++)
    total = FaceSampler::log_of_sum(total, sampler.sample());
  return std::max(total - std::log2(samples), 0.0);
}

}  // namespace ienerve::nerve
