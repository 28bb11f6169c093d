#include "sat/solver.hpp"

namespace ienerve::sat {

Verdict Solver::solve(std::span<const Variable> scope, Budget& budget,
                      std::uint64_t most_conflicts) {
  const std::uint32_t floor = level();
  Verdict verdict = Verdict::satisfiable;
  core_.clear();
  if (refuted_ || !reassert()) {
    verdict = Verdict::unsatisfiable;
  } else if (propagate() && follow_phases(scope)) {
    if (!core_.empty()) verdict = Verdict::unsatisfiable;
  } else {
    vsids_.open(scope);
    for (const Variable variable : scope)
      if (!is_assigned(variable)) vsids_.push(variable);
    work_ += 15 * scope.size();
    verdict = search(floor, budget, conflicts() + most_conflicts);
    vsids_.close(scope);
  }
  backtrack(floor);
  if (!floor && verdict == Verdict::unsatisfiable && core_.empty()) refuted_ = true;
  budget.spend(take_work());
  return verdict;
}

Verdict Solver::solve_assuming(std::span<const Literal> assumed, std::span<const Variable> scope,
                               Budget& budget) {
  assumed_ = assumed;
  const Verdict verdict = solve(scope, budget);
  assumed_ = {};
  return verdict;
}

Solver::Assumption Solver::assume_next() {
  while (level() < assumed_.size()) {
    const Literal literal = assumed_[level()];
    work_ += 5;
    if (is_false(literal)) {
      core_ = decisions_behind(variable_of(literal));
      core_.push_back(literal);
      return Assumption::refuted;
    }
    open_level();
    if (is_true(literal)) continue;
    assume(literal);
    return Assumption::decided;
  }
  return Assumption::none_left;
}

// Most calls meet no conflict, and never need the heap. False if this one does.
bool Solver::follow_phases(std::span<const Variable> scope) {
  for (Assumption next; (next = assume_next()) != Assumption::none_left;) {
    if (next == Assumption::refuted) return true;
    if (!propagate()) return false;
  }
  work_ += 2 * scope.size();
  for (const Variable variable : scope) {
    if (is_assigned(variable)) continue;
    decide(phase(variable));
    if (!propagate()) return false;
  }
  return true;
}

// Starts at a conflict. Every unassigned variable of the scope is in the heap.
Verdict Solver::search(std::uint32_t floor, Budget& budget, std::uint64_t last_conflict) {
  std::uint64_t last_restart = conflicts();
  for (bool consistent = false;; consistent = propagate()) {
    if (!consistent) {
      const bool at_floor = level() == floor;
      learn(floor);
      if (at_floor) return Verdict::unsatisfiable;
      continue;
    }
    budget.spend(take_work());
    if (budget.exhausted() || conflicts() >= last_conflict) return Verdict::unknown;
    if (conflicts() > last_restart + 30 && recent_lbd_ > 1.1 * usual_lbd_) {
      last_restart = conflicts();
      jump_back(floor);
    }
    if (const Assumption next = assume_next(); next != Assumption::none_left) {
      if (next == Assumption::refuted) return Verdict::unsatisfiable;
      continue;
    }
    Variable variable;
    do {
      if (vsids_.empty()) return Verdict::satisfiable;
      variable = vsids_.pop();
      work_ += 30;
    } while (is_assigned(variable));
    decide(phase(variable));
  }
}

}  // namespace ienerve::sat
