// Clause learning. Every learnt clause follows from the clauses that were added.
#pragma once

#include "sat/propagator.hpp"
#include "sat/vsids.hpp"

namespace ienerve::sat {

class Learner : public Propagator {
 public:
  // At first `learnt_limit` learnt clauses are kept. The limit grows slowly.
  explicit Learner(Variable variables, std::size_t learnt_limit = 3000);

  void add_variables(Variable more);

  // Learns from the conflict that propagate() just found. If that happened above the level
  // `floor`, it jumps back, to `floor` at most, and asserts the new clause.
  void learn(std::uint32_t floor);

  // Asserts again the learnt literals that backtracking has undone, though their clauses still
  // imply them. False if one of them is false.
  bool reassert();

  // At level 0: makes the learnt units permanent.
  void settle_units();

  std::uint64_t conflicts() const { return conflicts_; }

  // How often each variable took part in conflicts. Its reader lets it fade.
  std::vector<float> conflict_scores;

 protected:
  // Backtracks, and offers the freed variables for decisions again.
  void jump_back(std::uint32_t target);

  // The decisions from which an assigned variable's value follows.
  Clause decisions_behind(Variable variable);

  Vsids vsids_;
  double recent_lbd_ = 0, usual_lbd_ = 0;

 private:
  // A learnt literal that was implied below the level at which it could be asserted.
  struct Implication {
    Literal literal;
    std::uint32_t reason;
    std::uint32_t level;   // That of the last of the other literals, or 0 for a unit.
    std::uint64_t serial;  // Of that level.
  };

  bool find_first_implication_point();
  void minimise();
  bool is_implied(Variable variable, int depth);
  std::uint32_t count_levels(std::span<const Literal> clause);
  void assert_literal(const Implication& implication);
  void forget_clauses();

  template <class Visit>
  bool all_of_reason(Variable variable, Visit visit) {
    const std::uint32_t reason = places_[variable].reason;
    if (reason & kBinary) return visit(Literal(reason ^ kBinary));
    work_ += 10 + 3 * arena_[reason + kSize];
    for (const Literal literal : literals_of(reason))
      if (variable_of(literal) != variable && !visit(literal)) return false;
    return true;
  }

  enum class Mark : std::uint8_t { none, implied, needed };
  void mark(Variable variable, Mark value) {
    marks_[variable] = value;
    marked_.push_back(variable);
  }

  std::vector<Mark> marks_;
  std::vector<Variable> marked_;
  std::vector<std::uint64_t> level_stamps_;
  std::uint64_t stamp_ = 0, conflicts_ = 0;
  Clause learnt_;
  std::vector<Implication> missed_;
  std::size_t learnt_count_ = 0, learnt_limit_;
};

}  // namespace ienerve::sat
