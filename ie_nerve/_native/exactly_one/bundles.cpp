// The bits of one number are in nearly the same clauses: not in all, since simplification shortens
// some. Any bundling gives the right count.
#include "common/jagged.hpp"
#include "exactly_one/structure.hpp"

namespace ienerve::exactly_one {
namespace {

// Fewer common clauses say nothing: the wires of any gate have two.
constexpr std::uint32_t kLeastShared = 3;
// A pair that is less alike than this share of the best pair of each of them is a coincidence.
constexpr double kNearBest = 0.7;

struct Pair {
  double likeness;
  Variable one, other;
};

}  // namespace

std::vector<Bundle> take_bundles(const std::vector<Clause>& clauses, Variable shown,
                                 std::vector<bool>& taken, std::size_t most_left,
                                 double least_likeness, Budget& budget) {
  const Variable variables = taken.size();
  const Jagged<std::uint32_t> occurrences(variables, [&](auto emit) {
    for (std::uint32_t index = 0; index < clauses.size(); index++)
      if (clauses[index].size() <= 2 * kLargestBundle)
        for (const Literal literal : clauses[index]) emit(variable_of(literal), index);
  });
  std::vector<Pair> pairs;
  std::vector<double> best(variables);
  std::vector<std::uint32_t> shared(variables);
  std::vector<Variable> near;
  std::size_t left = 0;
  for (Variable one = 0; one < variables; one++) {
    if (taken[one]) continue;
    near.clear();
    for (const std::uint32_t index : occurrences[one])
      for (const Literal literal : clauses[index])
        if (!shared[variable_of(literal)]++) near.push_back(variable_of(literal));
    for (const Variable other : near) {
      const double common = std::exchange(shared[other], 0);
      const double likeness = common / std::min(occurrences[one].size(), occurrences[other].size());
      if (other <= one || taken[other] || (one < shown) != (other < shown) ||
          common < kLeastShared || likeness < least_likeness)
        continue;
      pairs.push_back({likeness, one, other});
      for (const Variable each : {one, other}) best[each] = std::max(best[each], likeness);
    }
    budget.spend(20 * occurrences[one].size());
    if (best[one] == 0 && ++left > most_left) return {};
  }

  std::ranges::stable_sort(pairs, std::greater(), &Pair::likeness);
  std::vector<Bundle> bundles(variables);
  std::vector<Variable> leader(variables);
  for (Variable each = 0; each < variables; each++) bundles[leader[each] = each] = {each};
  for (const Pair& pair : pairs) {
    Bundle &kept = bundles[leader[pair.one]], &joined = bundles[leader[pair.other]];
    if (&kept == &joined || kept.size() + joined.size() > kLargestBundle ||
        pair.likeness < kNearBest * std::min(best[pair.one], best[pair.other]))
      continue;
    for (const Variable each : std::exchange(joined, {})) {
      leader[each] = leader[pair.one];
      kept.push_back(each);
    }
  }
  std::erase_if(bundles, [](const Bundle& bundle) { return bundle.size() < 2; });
  for (const Bundle& bundle : bundles)
    for (const Variable each : bundle) taken[each] = true;
  return bundles;
}

}  // namespace ienerve::exactly_one
