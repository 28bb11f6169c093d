// An assignment with its trail, and unit propagation by watched literals.
// Propagation is complete for the clauses that were attached at level 0. A learnt clause may miss
// an implication after backtracking, but never a conflict.
#pragma once

#include <span>

#include "common/literal.hpp"

namespace ienerve::sat {

class Propagator {
 public:
  explicit Propagator(Variable variables) { add_variables(variables); }

  Variable variables() const { return places_.size(); }
  bool is_true(Literal literal) const { return values_[literal] > 0; }
  bool is_false(Literal literal) const { return values_[literal] < 0; }
  bool is_assigned(Variable variable) const { return values_[positive(variable)]; }
  std::uint32_t level() const { return levels_.size(); }
  std::span<const Literal> trail() const { return {trail_.data(), trail_size_}; }

  // The literal of a variable that was last true.
  Literal phase(Variable variable) const { return phases_[variable]; }
  void set_phase(Literal literal) { phases_[variable_of(literal)] = literal; }

  // Whether the clauses are known to have no model.
  bool refuted() const { return refuted_; }

  // At level 0: adds a clause without its false literals, and propagates it if it is a unit.
  void add_clause(std::span<const Literal> clause);

  // At level 0: a clause of two or more unassigned literals, that can be taken out again.
  using Reference = std::uint32_t;
  Reference attach(std::span<const Literal> clause, bool is_learnt = false);
  void detach(std::span<const Literal> clause, Reference reference);

  void open_level() { levels_.push_back({trail_size_, ++levels_opened_}); }
  void assume(Literal literal) { assign(literal, kNoReason); }
  void decide(Literal literal) {
    open_level();
    assume(literal);
  }
  void backtrack(std::uint32_t level);

  // False at a conflict.
  bool propagate();

  // Of the clauses, learnt ones included, and their watches.
  std::size_t bytes() const {
    return sizeof(Literal) * (arena_.capacity() + 4 * binary_clauses_) +
           4 * sizeof(Watch) * long_clauses_;
  }

  // The ticks spent since the last call.
  std::int64_t take_work() { return std::exchange(work_, 0); }

 protected:
  void add_variables(Variable more);

  // A reason is a clause's reference, or the other literal of a binary clause with this bit set.
  static constexpr std::uint32_t kBinary = 1u << 31, kNoReason = ~0u;

  // In the arena a clause is its size, whether it is learnt, its recent uses, its literals.
  static constexpr std::uint32_t kSize = 0, kIsLearnt = 1, kUses = 2, kHeader = 3;

  struct Place {
    std::uint32_t level, reason;
  };
  struct Level {
    std::uint32_t start;  // On the trail.
    std::uint64_t serial;
  };
  struct Watch {
    Literal blocker;
    Reference clause;
  };

  std::span<Literal> literals_of(Reference clause) {
    return {&arena_[clause + kHeader], arena_[clause + kSize]};
  }
  void assign(Literal literal, std::uint32_t reason) {
    values_[literal] = 1;
    values_[negation(literal)] = -1;
    places_[variable_of(literal)] = {level(), reason};
    trail_[trail_size_++] = literal;
  }
  bool propagate_long_clauses(Literal falsified);

  std::vector<std::int8_t> values_;
  std::vector<Place> places_;
  std::vector<Literal> phases_, trail_;
  std::uint32_t trail_size_ = 0, propagated_ = 0;
  std::vector<Level> levels_;  // From level 1 on.
  std::uint64_t levels_opened_ = 0;
  std::vector<std::vector<Literal>> partners_;  // The other literals of a literal's binary clauses.
  std::vector<std::vector<Watch>> watches_;
  std::vector<std::uint32_t> arena_;
  std::size_t binary_clauses_ = 0, long_clauses_ = 0;
  Clause conflict_;
  bool refuted_ = false;
  std::int64_t work_ = 0;
};

}  // namespace ienerve::sat
