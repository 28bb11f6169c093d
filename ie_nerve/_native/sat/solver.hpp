// CDCL: conflict-driven search for one model, on top of the decisions that its caller has made.
#pragma once

#include "common/budget.hpp"
#include "sat/learner.hpp"

namespace ienerve::sat {

enum class Verdict { unknown, satisfiable, unsatisfiable };

class Solver : public Learner {
 public:
  using Learner::Learner;

  // Looks for values of `scope` that extend the trail without a conflict, and leaves them in
  // phase(). It returns at the level it was called on, with what it found to be implied there
  // propagated. After `unsatisfiable` the caller must leave that level.
  Verdict solve(std::span<const Variable> scope, Budget& budget,
                std::uint64_t most_conflicts = ~0u);

  // At level 0: the same where the `assumed` literals hold. After `unsatisfiable`, core() has some
  // of them that cannot hold together.
  Verdict solve_assuming(std::span<const Literal> assumed, std::span<const Variable> scope,
                         Budget& budget);
  const Clause& core() const { return core_; }

  // At level 0, after `satisfiable`: the literal of a variable that the model has.
  Literal in_model(Variable variable) const {
    return is_assigned(variable) ? positive(variable) + is_false(positive(variable))
                                 : phase(variable);
  }

 private:
  enum class Assumption { decided, refuted, none_left };

  Assumption assume_next();
  bool follow_phases(std::span<const Variable> scope);
  Verdict search(std::uint32_t floor, Budget& budget, std::uint64_t last_conflict);

  std::span<const Literal> assumed_;  // Each has a level of its own, from level 1 on.
  Clause core_;
};

}  // namespace ienerve::sat
