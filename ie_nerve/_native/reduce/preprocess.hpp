// Costlier simplification that keeps the count. Each pass takes a simplified formula, may stop
// anywhere when its budget ends, and leaves units and equivalences for simplify() to apply.
#pragma once

#include "reduce/cnf.hpp"
#include "sat/solver.hpp"

namespace ienerve::preprocess {

// Adds the backbone, which is the literals that hold in all models, and the equivalences that do.
void find_backbone_and_equivalences(Cnf& cnf, std::uint64_t conflicts_per_query, Budget& budget);

// Shortens the clauses that propagation shows to be too long, and drops the implied ones that have
// at least `shortest_dropped` literals.
// Calls with different seeds start at different clauses.
void vivify(Cnf& cnf, std::size_t shortest_dropped, std::uint64_t seed, Budget& budget);

struct EliminationLimits {
  std::size_t growth;                    // How many more clauses a step may add than it removes.
  std::size_t hidden_growth;             // The same for a hidden variable.
  std::size_t longest_resolvent;         // Longer ones may only take the place of longer clauses.
  std::size_t longest_hidden_resolvent;  // The same for a hidden variable.
  std::uint64_t conflicts_per_query;     // 0 finds definitions in a variable's own clauses only.
};

// Resolves away hidden variables, and evenly weighted ones that the other shown variables define.
void eliminate_variables(Cnf& cnf, const EliminationLimits& limits, Budget& budget);

// Names conjunctions of shown literals by new shown variables, where each saves so many clauses.
void add_variables(Cnf& cnf, std::size_t least_saving, Budget& budget);

// Shows the hidden variables that the shown ones define: the count stays, and engines may use them.
void reveal_defined_variables(Cnf& cnf, std::uint64_t conflicts_per_query, Budget& budget);

// Drops the clauses that some value of a hidden variable can always satisfy.
void remove_blocked_clauses(Cnf& cnf, Budget& budget);

// A solver for the clauses, with room for some more variables.
inline sat::Solver solver_for(const Cnf& cnf, Variable more_variables = 0) {
  sat::Solver solver(cnf.variables + more_variables);
  for (const Clause& clause : cnf.clauses) solver.add_clause(clause);
  return solver;
}

// Whether the clauses have a model in which the assumptions hold. Starts and ends at level 0.
inline sat::Verdict solve_assuming(sat::Solver& solver, std::initializer_list<Literal> assumptions,
                                   std::span<const Variable> scope, Budget& budget,
                                   std::uint64_t most_conflicts) {
  bool consistent = true;
  for (const Literal literal : assumptions) {
    consistent = consistent && !solver.is_false(literal);
    if (!consistent || solver.is_true(literal)) continue;
    solver.decide(literal);
    consistent = solver.propagate();
  }
  const sat::Verdict verdict =
      consistent ? solver.solve(scope, budget, most_conflicts) : sat::Verdict::unsatisfiable;
  solver.backtrack(0);
  solver.settle_units();
  budget.spend(solver.take_work());
  return verdict;
}

}  // namespace ienerve::preprocess
