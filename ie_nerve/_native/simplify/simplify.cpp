#include "simplify/simplify.hpp"

namespace ienerve {

void simplify(Cnf& cnf) {
  // Merging can expose new equivalences without end, so the rounds are capped to stay linear.
  constexpr int kMostRounds = 8;
  propagate_units(cnf);
  for (int round = 0; round < kMostRounds && merge_equivalent_literals(cnf); round++)
    propagate_units(cnf);
  if (!cnf.unsatisfiable) remove_subsumed_clauses(cnf);
}

}  // namespace ienerve
