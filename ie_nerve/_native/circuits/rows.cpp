#include "circuits/rows.hpp"

namespace ienerve::circuits {

Rows::Rows(Variable variables, PackedClauses clauses, std::vector<Variable> shown, bool as_models)
    : solver_(variables), shown_(std::move(shown)), is_shown_(variables), as_models_(as_models) {
  for (const Variable variable : shown_) is_shown_[variable] = true;
  std::vector<Clause> sorted = unpack(clauses);
  for (Clause& clause : sorted) {
    std::ranges::sort(clause);
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  }
  std::ranges::stable_sort(sorted, {}, [](const Clause& clause) { return clause.size(); });
  std::vector<bool> occurs(variables);
  for (const Clause& clause : sorted) {
    const auto clash = [](Literal one, Literal other) { return one == negation(other); };
    if (std::ranges::adjacent_find(clause, clash) != clause.end()) continue;
    solver_.add_clause(clause);
    clauses_.append(clause);
    for (const Literal literal : clause) occurs[variable_of(literal)] = true;
  }
  for (Variable variable = 0; variable < variables; variable++)
    if (occurs[variable]) all_.push_back(variable);
}

std::size_t Rows::append(std::string& cells, std::size_t most, Budget& budget) {
  std::size_t count = 0;
  for (; count < most && (next_model() || find_row(budget)); count++) cells += row_;
  return count;
}

// Counts up in the free cells.
bool Rows::next_model() {
  for (const std::size_t cell : free_cells_)
    if (row_[cell] ^= 1) return true;
  free_cells_.clear();
  return false;
}

bool Rows::find_row(Budget& budget) {
  while (!splits_done_ && !budget.exhausted()) {
    if (!has_model_) {
      const sat::Verdict verdict = solver_.solve(all_, budget);
      has_model_ = verdict == sat::Verdict::satisfiable;
      if (verdict == sat::Verdict::unsatisfiable) leave_branch();
    } else if (!split(budget)) {
      read_row();
      budget.spend(2 * row_.size());
      leave_branch();
      return true;
    }
  }
  finished_ = splits_done_;
  return false;
}

// False if the shown variables that are left may take any values.
bool Rows::split(Budget& budget) {
  const auto is_true = [&](Literal each) { return solver_.is_true(each); };
  const auto is_open = [&](Literal each) {
    return is_shown_[variable_of(each)] && !solver_.is_false(each);
  };
  for (std::size_t index = splits_.empty() ? 0 : splits_.back().first_open; index < clauses_.size();
       index++) {
    const std::span<const Literal> clause = clauses_[index];
    budget.spend(5);
    if (std::ranges::any_of(clause, is_true)) continue;
    const auto open = std::ranges::find_if(clause, is_open);
    if (open == clause.end()) continue;
    splits_.push_back({solver_.phase(variable_of(*open)), false, index});
    solver_.decide(splits_.back().decision);
    if (!solver_.propagate()) throw std::logic_error("the solver's model has a conflict");
    return true;
  }
  return false;
}

void Rows::leave_branch() {
  while (!splits_.empty() && splits_.back().last_branch) splits_.pop_back();
  splits_done_ = splits_.empty();
  if (splits_done_) return;
  solver_.backtrack(splits_.size() - 1);
  splits_.back().last_branch = true;
  solver_.decide(negation(splits_.back().decision));
  has_model_ = false;
}

void Rows::read_row() {
  row_.clear();
  for (const Variable variable : shown_) {
    const bool is_free = !solver_.is_assigned(variable);
    if (is_free && as_models_) free_cells_.push_back(row_.size());
    row_ += is_free && !as_models_ ? kEither : char(solver_.is_true(positive(variable)));
  }
  std::ranges::reverse(free_cells_);
}

}  // namespace ienerve::circuits
