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

 private:
  bool follow_phases(std::span<const Variable> scope);
  Verdict search(std::uint32_t floor, Budget& budget, std::uint64_t last_conflict);
};

}  // namespace ienerve::sat
