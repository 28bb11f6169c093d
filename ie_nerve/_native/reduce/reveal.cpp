// A hidden variable is defined if no two models agree on the shown variables and differ on it.
#include "reduce/gates.hpp"
#include "reduce/preprocess.hpp"

namespace ienerve::preprocess {
namespace {

// Follows gates outward from the shown variables.
void reveal_gates(Cnf& cnf, Budget& budget) {
  const Jagged<std::uint32_t> occurrences = cnf.occurrences();
  std::vector<std::uint32_t> hidden_in(cnf.clauses.size());
  std::vector<bool> queued(cnf.variables);
  std::vector<Variable> queue;
  const auto offer_last_hidden = [&](const Clause& clause) {
    for (const Literal literal : clause)
      if (const Variable each = variable_of(literal); cnf.hidden[each] && !queued[each]) {
        queued[each] = true;
        queue.push_back(each);
      }
  };
  for (std::size_t index = 0; index < cnf.clauses.size(); index++) {
    for (const Literal each : cnf.clauses[index]) hidden_in[index] += cnf.hidden[variable_of(each)];
    if (hidden_in[index] == 1) offer_last_hidden(cnf.clauses[index]);
  }

  GateFinder gates(cnf.variables);
  for (std::size_t next = 0; next < queue.size() && !budget.exhausted(); next++) {
    const Variable variable = queue[next];
    queued[variable] = false;
    std::vector<const Clause*> clauses;
    for (const Literal literal : {positive(variable), negative(variable)})
      for (const std::uint32_t index : occurrences[literal])
        clauses.push_back(hidden_in[index] == 1 ? &cnf.clauses[index] : nullptr);
    if (!gates.find(variable, clauses, budget)) continue;
    cnf.hidden[variable] = false;
    for (const Literal literal : {positive(variable), negative(variable)})
      for (const std::uint32_t index : occurrences[literal])
        if (--hidden_in[index] == 1) offer_last_hidden(cnf.clauses[index]);
  }
}

// Padoa's test, on two copies of the formula that share the shown variables.
void reveal_by_two_copies(Cnf& cnf, std::uint64_t conflicts_per_query, Budget& budget) {
  std::vector<Variable> scope = cnf.used_variables(), candidates = scope;
  std::erase_if(candidates, [&](Variable each) { return !cnf.hidden[each]; });
  if (candidates.empty()) return;
  const auto twin = [&](Literal literal) { return literal + 2 * cnf.variables; };
  for (const Variable variable : candidates) scope.push_back(variable + cnf.variables);

  sat::Solver solver = solver_for(cnf, cnf.variables);
  for (const Clause& clause : cnf.clauses) {
    Clause copy = clause;
    for (Literal& literal : copy)
      if (cnf.hidden[variable_of(literal)]) literal = twin(literal);
    if (copy != clause) solver.add_clause(copy);
  }

  std::vector<bool> differed(cnf.variables);
  for (const Variable variable : candidates) {
    if (budget.exhausted()) return;
    if (differed[variable]) continue;
    const Literal mine = positive(variable), theirs = twin(mine);
    const sat::Verdict verdict =
        solve_assuming(solver, {mine, negation(theirs)}, scope, budget, conflicts_per_query);
    if (verdict == sat::Verdict::unsatisfiable) {
      cnf.hidden[variable] = false;
      solver.add_clause(Clause{negation(mine), theirs});
      solver.add_clause(Clause{mine, negation(theirs)});
    } else if (verdict == sat::Verdict::satisfiable) {
      for (const Variable each : candidates)
        if (!solver.is_assigned(each) &&
            twin(solver.phase(each)) != solver.phase(each + cnf.variables))
          differed[each] = true;
      budget.spend(3 * candidates.size());
    }
  }
}

}  // namespace

void reveal_defined_variables(Cnf& cnf, std::uint64_t conflicts_per_query, Budget& budget) {
  reveal_gates(cnf, budget);
  if (conflicts_per_query) reveal_by_two_copies(cnf, conflicts_per_query, budget);
}

}  // namespace ienerve::preprocess
