// Unit propagation: afterwards no clause is a unit, or the formula is marked unsatisfiable.
#include <algorithm>

#include "reduce/simplify.hpp"

namespace ienerve {

void propagate_units(Cnf& cnf) {
  std::vector<Literal> queue;
  for (const Clause& clause : cnf.clauses)
    if (clause.size() == 1) queue.push_back(clause[0]);
  if (queue.empty() || cnf.unsatisfiable) return;

  const Jagged<std::uint32_t> occurrences = cnf.occurrences();
  std::vector<bool> is_true(2 * std::size_t{cnf.variables});
  std::vector<std::uint32_t> false_literals(cnf.clauses.size());
  const auto is_false = [&](Literal literal) -> bool { return is_true[negation(literal)]; };

  while (!queue.empty()) {
    const Literal unit = queue.back();
    queue.pop_back();
    if (is_true[unit]) continue;
    if (is_false(unit)) {
      cnf.unsatisfiable = true;
      return;
    }
    is_true[unit] = true;
    cnf.remove_determined(unit);
    cnf.record(unit);
    cnf.record_equal(unit, Reconstruction::kTrue);
    for (const std::uint32_t index : occurrences[negation(unit)]) {
      const Clause& clause = cnf.clauses[index];
      if (++false_literals[index] + 1 == clause.size())
        queue.push_back(*std::find_if_not(clause.begin(), clause.end(), is_false));
    }
  }

  std::erase_if(cnf.clauses, [&](const Clause& clause) {
    return std::ranges::any_of(clause, [&](Literal literal) -> bool { return is_true[literal]; });
  });
  for (Clause& clause : cnf.clauses) std::erase_if(clause, is_false);
}

}  // namespace ienerve
