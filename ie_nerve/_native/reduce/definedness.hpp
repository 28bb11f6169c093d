// Asks the solver whether all other variables define a variable: whether no model stays a model
// when it is flipped. The solver keeps the clauses from before any elimination. That is sound,
// since the models of the remaining clauses are exactly its models without the eliminated
// variables.
#pragma once

#include "reduce/preprocess.hpp"

namespace ienerve::preprocess {

class Definedness {
 public:
  explicit Definedness(const Cnf& cnf)
      : solver_(solver_for(cnf, cnf.variables)),
        scope_(cnf.used_variables()),
        asked_(cnf.variables),
        true_in_(2 * cnf.variables) {}

  // `clauses` are all that hold the variable now. Each variable is tried once.
  bool is_defined(Variable variable, std::span<const Clause* const> clauses,
                  std::uint64_t most_conflicts, Budget& budget) {
    if (asked_[variable] || flips_in_known_model(variable, clauses)) return false;
    asked_[variable] = true;
    const Literal question = positive(asked_.size() + variable);
    for (const Clause* clause : clauses) {
      Clause rest = *clause;
      for (Literal& literal : rest)
        if (variable_of(literal) == variable) literal = negation(question);
      solver_.add_clause(rest);
    }
    const sat::Verdict verdict =
        solve_assuming(solver_, {question}, scope_, budget, most_conflicts);
    solver_.add_clause(Clause{negation(question)});
    if (verdict == sat::Verdict::satisfiable) record_model(budget);
    return verdict == sat::Verdict::unsatisfiable;
  }

 private:
  bool flips_in_known_model(Variable variable, std::span<const Clause* const> clauses) const {
    std::uint64_t models = ~std::uint64_t{0};
    for (const Clause* clause : clauses) {
      std::uint64_t satisfied = 0;
      for (const Literal literal : *clause)
        if (variable_of(literal) != variable) satisfied |= true_in_[literal];
      models &= satisfied;
    }
    return models;
  }

  void record_model(Budget& budget) {
    for (const Variable variable : scope_) {
      const Literal literal = solver_.is_true(positive(variable))   ? positive(variable)
                              : solver_.is_true(negative(variable)) ? negative(variable)
                                                                    : solver_.phase(variable);
      true_in_[literal] = true_in_[literal] << 1 | 1;
      true_in_[negation(literal)] <<= 1;
    }
    budget.spend(4 * scope_.size());
  }

  sat::Solver solver_;
  std::vector<Variable> scope_;
  std::vector<bool> asked_;
  std::vector<std::uint64_t> true_in_;  // By literal: a bit for each of the last 64 models.
};

}  // namespace ienerve::preprocess
