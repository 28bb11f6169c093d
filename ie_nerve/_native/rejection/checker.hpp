// Tells which assignments of the shown variables extend to a model. Gates and least values are
// computed, and constraints tested, for 256 assignments at a time. A SAT call settles the hidden
// variables that are left. Assignments are decided strictly in order, so those decided so far are
// a fair sample at any pause.
#pragma once

#include <array>

#include "compiled/random.hpp"
#include "reduce/netlist.hpp"
#include "sat/solver.hpp"

namespace ienerve::rejection {

using compiled::Columns;
using compiled::Lanes;

// The positive coefficients of the true literals sum to between `least` and `most`.
struct LinearConstraint {
  Clause literals;
  std::vector<Integer> coefficients;
  Integer least, most;
};

class Checker {
 public:
  struct Tally {
    std::size_t hits = 0, trials = 0;
  };

  // The netlist has no claims. The other constraints are over shown variables. An XOR holds if an
  // odd number of its literals is true.
  Checker(const Netlist& netlist, Variable shown, std::vector<Clause> xors,
          std::vector<LinearConstraint> linear);

  Variable shown() const { return shown_; }
  bool is_idle() const { return next_ == size_; }

  // The next assignments to decide, with a column for each shown variable. Those of gates are
  // overwritten.
  void load(Columns columns, std::size_t size);
  Tally run(Budget& budget);

  // Once it is idle: the assignments, and a bit for each that extends to a model.
  Columns& columns() { return columns_; }
  std::span<const Lanes> hits() const { return alive_; }

 private:
  struct Batch : std::array<Lanes, 4> {
    template <class Operation>
    Batch with(const Batch& other, Operation operation) const {
      Batch result;
      for (std::size_t word = 0; word < size(); word++)
        result[word] = operation((*this)[word], other[word]);
      return result;
    }
    Batch operator&(const Batch& other) const { return with(other, std::bit_and()); }
    Batch operator|(const Batch& other) const { return with(other, std::bit_or()); }
    Batch operator^(const Batch& other) const { return with(other, std::bit_xor()); }
    Batch operator~() const {
      return with(*this, [](Lanes one, Lanes) { return ~one; });
    }
    bool any() const { return (*this)[0] | (*this)[1] | (*this)[2] | (*this)[3]; }
  };

  void sieve_next_batch(Budget& budget);
  Batch survivors(std::int64_t& ticks);
  Batch any_true(std::span<const Literal> literals, std::int64_t& ticks) const;
  Batch holds(const LinearConstraint& constraint, std::int64_t& ticks);
  sat::Verdict extend(std::size_t lane, Budget& budget);

  const Variable shown_;
  std::vector<std::pair<Literal, std::uint32_t>> rules_;  // A head, and where its bodies end.
  Jagged<Literal> bodies_;   // The clauses of the rules, without their heads.
  Jagged<Literal> clauses_;  // The shortest first, since they reject most.
  const std::vector<Clause> xors_;
  const std::vector<LinearConstraint> linear_;
  std::optional<sat::Solver> solver_;
  std::vector<Variable> hidden_;
  std::vector<Batch> truths_, digits_;  // By literal, and by binary digit of a sum.
  Columns columns_{0, 0};
  std::vector<Lanes> alive_;  // For the words that have been through the sieve.
  std::size_t size_ = 0, next_ = 0;
};

}  // namespace ienerve::rejection
