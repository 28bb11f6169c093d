// A clause is blocked on a literal if all its resolvents on it are tautologies. Flipping that
// literal repairs any assignment that fails only this clause, so if the literal is hidden, the
// clause can go without changing the projection.
#include "reduce/clause_store.hpp"
#include "reduce/preprocess.hpp"

namespace ienerve::preprocess {

void remove_blocked_clauses(Cnf& cnf, Budget& budget) {
  constexpr std::size_t kMostPartners = 200;
  ClauseStore store(cnf, budget);
  std::vector<const Clause*> holder(2 * cnf.variables);
  const auto is_blocked = [&](const Clause& clause, Literal pivot) {
    for (const Literal literal : clause) holder[literal] = literal == pivot ? nullptr : &clause;
    return std::ranges::all_of(store.holding(negation(pivot)), [&](ClauseStore::Index other) {
      budget.spend(10 + store[other].size());
      return std::ranges::any_of(store[other],
                                 [&](Literal each) { return holder[negation(each)] == &clause; });
    });
  };

  for (std::vector<Variable> touched; !(touched = store.take_touched()).empty();)
    for (const Variable variable : touched)
      for (const Literal pivot : {positive(variable), negative(variable)}) {
        if (budget.exhausted()) return;
        if (!cnf.hidden[variable] || store.frequency(negation(pivot)) > kMostPartners) continue;
        for (const ClauseStore::Index index : store.holding(pivot))
          if (is_blocked(store[index], pivot)) {
            cnf.record(pivot, store[index]);
            store.remove(index);
          }
      }
}

}  // namespace ienerve::preprocess
