// Each clause is taken out, and its literals are assumed false one by one. The propagator holds no
// learnt clause, so what it derives follows from the other clauses alone.
#include <random>

#include "reduce/preprocess.hpp"

namespace ienerve::preprocess {
namespace {

// Removes the literals that the earlier ones make false. True if the others imply the clause.
// Otherwise the propagator is left with all of its literals false.
bool shorten(sat::Propagator& propagator, Clause& clause) {
  propagator.backtrack(0);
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
  return implied;
}

// Whether propagation shows that the clause has a true literal besides `pivot`.
bool holds_without(sat::Propagator& propagator, const Clause& clause, Literal pivot) {
  if (std::ranges::any_of(clause,
                          [&](Literal each) { return each != pivot && propagator.is_true(each); }))
    return true;
  propagator.open_level();
  for (const Literal each : clause)
    if (!propagator.is_assigned(variable_of(each))) propagator.assume(negation(each));
  const bool holds = !propagator.propagate();
  propagator.backtrack(propagator.level() - 1);
  return holds;
}

// A clause is a resolution asymmetric tautology (RAT) on a literal if, wherever it alone fails,
// no other clause rests on that literal being false. Flipping a hidden one then repairs the
// assignment, so the clause can go. The propagator has all of the clause's literals false.
std::optional<Literal> hidden_rat_literal(sat::Propagator& propagator, const Clause& clause,
                                          const Cnf& cnf, const Jagged<std::uint32_t>& occurrences,
                                          Budget& budget) {
  for (const Literal literal : clause) {
    const auto stays_true = [&](std::uint32_t index) {
      const Clause& other = cnf.clauses[index];  // It may have been shortened or dropped.
      budget.spend(20 + 2 * other.size() + propagator.take_work());
      return !std::ranges::count(other, negation(literal)) ||
             holds_without(propagator, other, negation(literal));
    };
    if (cnf.hidden[variable_of(literal)] &&
        std::ranges::all_of(occurrences[negation(literal)], stays_true))
      return literal;
  }
  return std::nullopt;
}

}  // namespace

void vivify(Cnf& cnf, std::size_t shortest_dropped, std::uint64_t seed, Budget& budget) {
  sat::Propagator propagator(cnf.variables);
  const Jagged<std::uint32_t> occurrences = cnf.occurrences();
  std::vector<std::pair<Clause*, sat::Propagator::Reference>> queue;
  for (Clause& clause : cnf.clauses) queue.emplace_back(&clause, propagator.attach(clause));
  if (seed) std::ranges::shuffle(queue, std::mt19937_64(seed));
  std::ranges::stable_sort(queue, std::greater<>(), [](auto each) { return each.first->size(); });

  for (const auto& [place, reference] : queue) {
    budget.spend(100 + propagator.take_work());
    if (budget.exhausted()) break;
    Clause& clause = *place;
    const std::size_t size = clause.size();
    propagator.detach(clause, reference);
    std::ranges::stable_sort(clause, std::greater<>(),
                             [&](Literal each) { return occurrences[each].size(); });
    bool implied = shorten(propagator, clause);
    if (!implied && clause.size() > 1) {
      std::ranges::reverse(clause);
      implied = shorten(propagator, clause);
    }
    bool goes = implied && size >= shortest_dropped && clause.size() > 1;
    if (!implied && clause.size() > 1)
      if (const auto witness = hidden_rat_literal(propagator, clause, cnf, occurrences, budget)) {
        cnf.record(*witness, clause);
        goes = true;
      }
    propagator.backtrack(0);
    if (goes)
      clause.clear();
    else if (clause.size() > 1)
      propagator.attach(clause);
  }
  std::erase(cnf.clauses, Clause{});
  cnf.normalise();
}

}  // namespace ienerve::preprocess
