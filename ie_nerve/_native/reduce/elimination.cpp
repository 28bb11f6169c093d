// Bounded variable elimination. Resolving a variable away quantifies it existentially. That keeps
// the count if it is hidden, or if in each model the other shown variables leave it just one value.
#include <queue>

#include "reduce/clause_store.hpp"
#include "reduce/definedness.hpp"
#include "reduce/gates.hpp"

namespace ienerve::preprocess {
namespace {

// False if the resolvent is a tautology.
bool resolve(const Clause& left, const Clause& right, Variable pivot, Clause& resolvent) {
  resolvent.clear();
  auto mine = left.begin(), theirs = right.begin();
  while (mine != left.end() || theirs != right.end()) {
    const bool take_mine = theirs == right.end() || (mine != left.end() && *mine < *theirs);
    const Literal literal = take_mine ? *mine++ : *theirs++;
    if (variable_of(literal) == pivot) continue;
    if (resolvent.empty() || variable_of(resolvent.back()) != variable_of(literal))
      resolvent.push_back(literal);
    else if (resolvent.back() != literal)
      return false;
  }
  return true;
}

class Eliminator {
 public:
  Eliminator(Cnf& cnf, const EliminationLimits& limits, Budget& budget)
      : cnf_(cnf),
        limits_(limits),
        budget_(budget),
        store_(cnf, budget),
        gates_(cnf.variables),
        queued_cost_(cnf.variables, kNotQueued) {
    if (limits.conflicts_per_query) definedness_.emplace(cnf);
  }

  void run() {
    {
      Budget share(budget_, 0.3);
      store_.subsume(share);
    }
    while (!cnf_.unsatisfiable && !budget_.exhausted()) {
      for (const Variable variable : store_.take_touched()) enqueue(variable);
      if (queue_.empty()) return;
      const auto [cost, variable] = queue_.top();
      queue_.pop();
      budget_.spend(50);
      if (cost != queued_cost_[variable]) continue;
      queued_cost_[variable] = kNotQueued;
      try_to_eliminate(variable);
    }
  }

 private:
  static constexpr std::uint64_t kNotQueued = ~std::uint64_t{0}, kMostPairs = 4096;

  std::size_t growth_of(Variable variable) const {
    return cnf_.hidden[variable] ? limits_.hidden_growth : limits_.growth;
  }

  void enqueue(Variable variable) {
    const std::uint64_t with = store_.frequency(positive(variable));
    const std::uint64_t without = store_.frequency(negative(variable));
    const std::uint64_t cost = with * without + with + without;
    if (cost == queued_cost_[variable]) return;
    const bool wanted = cost &&
                        cost <= std::max<std::uint64_t>(kMostPairs, 64 * growth_of(variable)) &&
                        cnf_.weighs_evenly(variable) && !cnf_.kept[variable];
    queued_cost_[variable] = wanted ? cost : kNotQueued;
    if (wanted) queue_.emplace(cost, variable);
  }

  bool is_all_shown(const Clause* clause) const {
    return std::ranges::none_of(
        *clause, [&](Literal each) -> bool { return cnf_.hidden[variable_of(each)]; });
  }

  void try_to_eliminate(Variable variable) {
    std::vector<ClauseStore::Index> indices = store_.holding(positive(variable));
    const std::size_t positives = indices.size();
    std::ranges::copy(store_.holding(negative(variable)), std::back_inserter(indices));
    std::vector<const Clause*> clauses, defining;
    const bool hidden = cnf_.hidden[variable];
    for (const ClauseStore::Index index : indices) {
      clauses.push_back(&store_[index]);
      defining.push_back(hidden || is_all_shown(clauses.back()) ? clauses.back() : nullptr);
    }

    const std::optional<Gate> gate = gates_.find(variable, defining, budget_);
    const bool needs_proof = !gate && !hidden;
    if (needs_proof && (!definedness_ || defining != clauses)) return;
    if (!find_resolvents(variable, clauses, positives, gate)) return;
    if (needs_proof &&
        !definedness_->is_defined(variable, clauses, limits_.conflicts_per_query, budget_))
      return;

    cnf_.remove_determined(positive(variable));
    cnf_.record_equal(positive(variable), Reconstruction::kUnknown);
    // A shown variable gets its value back from shown ones alone, as samples have no others.
    for (std::size_t index = 0; index < clauses.size(); index++)
      if (hidden || !gate || gate->members[index])
        cnf_.record(positive(variable) + (index >= positives), *clauses[index]);
    for (const ClauseStore::Index index : indices) store_.remove(index);
    for (Clause& resolvent : resolvents_) store_.add(std::move(resolvent));
    store_.subsume(budget_);
  }

  // False if they pass the limits. With a gate, those of two other clauses follow from the rest.
  bool find_resolvents(Variable variable, std::span<const Clause* const> clauses,
                       std::size_t positives, const std::optional<Gate>& gate) {
    // Long clauses may be rewritten, but must not multiply.
    const std::size_t longest =
        cnf_.hidden[variable] ? limits_.longest_hidden_resolvent : limits_.longest_resolvent;
    const auto length_if_long = [&](const Clause& clause) -> std::int64_t {
      return clause.size() > longest ? clause.size() : 0;
    };
    std::int64_t long_literals_left = 0;
    for (const Clause* clause : clauses) long_literals_left += length_if_long(*clause);
    resolvents_.clear();
    Clause resolvent;
    for (std::size_t left = 0; left < positives; left++)
      for (std::size_t right = positives; right < clauses.size(); right++) {
        if (gate && !gate->members[left] && !gate->members[right]) continue;
        budget_.spend(20 + 4 * (clauses[left]->size() + clauses[right]->size()));
        if (!resolve(*clauses[left], *clauses[right], variable, resolvent)) continue;
        if ((long_literals_left -= length_if_long(resolvent)) < 0 ||
            resolvents_.size() >= clauses.size() + growth_of(variable))
          return false;
        resolvents_.push_back(resolvent);
      }
    return true;
  }

  using Entry = std::pair<std::uint64_t, Variable>;

  Cnf& cnf_;
  const EliminationLimits limits_;
  Budget& budget_;
  ClauseStore store_;
  GateFinder gates_;
  std::optional<Definedness> definedness_;
  std::vector<std::uint64_t> queued_cost_;  // Entries of the queue with another cost are stale.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::vector<Clause> resolvents_;
};

}  // namespace

void eliminate_variables(Cnf& cnf, const EliminationLimits& limits, Budget& budget) {
  Eliminator(cnf, limits, budget).run();
}

}  // namespace ienerve::preprocess
