// Each clause is taken out, and its literals are assumed false one by one. The propagator holds no
// learnt clause, so what it derives follows from the other clauses alone.
#include <random>

#include "reduce/preprocess.hpp"

namespace ienerve::preprocess {
namespace {

// Removes the literals that the earlier ones make false. True if the others imply the clause.
bool shorten(sat::Propagator& propagator, Clause& clause) {
  bool implied = false;
  std::size_t kept = 0;
  for (const Literal literal : clause) {
    if (propagator.is_false(literal)) continue;
    clause[kept++] = literal;
    if ((implied = propagator.is_true(literal))) break;
    propagator.decide(negation(literal));
    if ((implied = !propagator.propagate())) break;
  }
  clause.resize(kept);
  propagator.backtrack(0);
  return implied;
}

}  // namespace

void vivify(Cnf& cnf, std::size_t shortest_dropped, std::uint64_t seed, Budget& budget) {
  sat::Propagator propagator(cnf.variables);
  std::vector<std::uint32_t> frequency(2 * cnf.variables);
  std::vector<std::pair<Clause*, sat::Propagator::Reference>> queue;
  for (Clause& clause : cnf.clauses) {
    queue.emplace_back(&clause, propagator.attach(clause));
    for (const Literal literal : clause) frequency[literal]++;
  }
  if (seed) std::ranges::shuffle(queue, std::mt19937_64(seed));
  std::ranges::stable_sort(queue, std::greater<>(), [](auto each) { return each.first->size(); });

  for (const auto& [place, reference] : queue) {
    budget.spend(100 + propagator.take_work());
    if (budget.exhausted()) break;
    Clause& clause = *place;
    const std::size_t size = clause.size();
    propagator.detach(clause, reference);
    std::ranges::stable_sort(clause, std::greater<>(),
                             [&](Literal each) { return frequency[each]; });
    bool implied = shorten(propagator, clause);
    if (!implied && clause.size() > 1) {
      std::ranges::reverse(clause);
      implied = shorten(propagator, clause);
    }
    if (implied && size >= shortest_dropped && clause.size() > 1)
      clause.clear();
    else if (clause.size() > 1)
      propagator.attach(clause);
  }
  std::erase(cnf.clauses, Clause{});
  cnf.normalise();
}

}  // namespace ienerve::preprocess
