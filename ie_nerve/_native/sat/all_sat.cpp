#include "sat/all_sat.hpp"

#include <numeric>
#include <stdexcept>

namespace ienerve::sat {

AllSat::AllSat(const Problem& problem)
    : Rows(problem.shown()), solver_(problem.variables), all_(problem.variables) {
  std::iota(all_.begin(), all_.end(), 0);
  std::vector<Clause> sorted = unpack(problem.clauses);
  std::ranges::stable_sort(sorted, {}, [](const Clause& clause) { return clause.size(); });
  for (const Clause& clause : sorted) {
    solver_.add_clause(clause);
    clauses_.append(clause);
  }
}

AllSat::Step AllSat::find_row(Budget& budget) {
  while (!splits_done_) {
    if (budget.exhausted()) return Step::paused;
    if (!has_model_) {
      const Verdict verdict = solver_.solve(all_, budget);
      has_model_ = verdict == Verdict::satisfiable;
      if (verdict == Verdict::unsatisfiable) leave_branch();
    } else if (!split(budget)) {
      read_row();
      leave_branch();
      return Step::found;
    }
  }
  return Step::finished;
}

// False if the shown variables that are left may take any values.
bool AllSat::split(Budget& budget) {
  const auto is_true = [&](Literal each) { return solver_.is_true(each); };
  const auto is_open = [&](Literal each) {
    return variable_of(each) < row_.size() && !solver_.is_false(each);
  };
  Split next = splits_.empty() ? Split{} : splits_.back();
  for (; next.clause < clauses_.size(); next.clause++, next.literal = 0) {
    const std::span<const Literal> clause = clauses_[next.clause];
    budget.spend(5);
    // A long clause is read whole just once, lest each of its splits take as long as all should.
    const auto rest = clause.subspan(next.literal);
    const auto open = std::ranges::find_if(rest, is_open);
    if (open == rest.end() || is_true(*open)) continue;
    if ((!next.literal || clause.size() <= kLongestReread) && std::ranges::any_of(clause, is_true))
      continue;
    next.literal += open - rest.begin();
    next.decision = solver_.phase(variable_of(*open));
    next.last_branch = false;
    splits_.push_back(next);
    solver_.decide(next.decision);
    if (!solver_.propagate()) throw std::logic_error("the solver's model has a conflict");
    return true;
  }
  return false;
}

void AllSat::leave_branch() {
  while (!splits_.empty() && splits_.back().last_branch) splits_.pop_back();
  splits_done_ = splits_.empty();
  if (splits_done_) return;
  solver_.backtrack(splits_.size() - 1);
  splits_.back().last_branch = true;
  solver_.decide(negation(splits_.back().decision));
  has_model_ = false;
}

void AllSat::read_row() {
  for (Variable variable = 0; variable < row_.size(); variable++)
    row_[variable] = solver_.is_assigned(variable) ? solver_.is_true(positive(variable)) : kEither;
}

}  // namespace ienerve::sat
