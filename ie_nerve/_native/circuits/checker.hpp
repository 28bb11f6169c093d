// Tells how many assignments of the shown variables extend to a model.
// They are decided strictly in order, so those decided so far are a fair sample at any pause.
#pragma once

#include "circuits/rejection.hpp"
#include "common/problem.hpp"
#include "sat/solver.hpp"

namespace ienerve::circuits {

class Checker {
 public:
  struct Tally {
    std::size_t hits = 0, trials = 0;
  };

  explicit Checker(const Problem& problem);

  Variable shown() const { return shown_; }
  bool is_idle() const { return next_ == size_; }

  // The next assignments to decide, with a column for each shown variable.
  void load(Columns columns, std::size_t size);
  Tally run(Budget& budget);

 private:
  void filter(Budget& budget);
  sat::Verdict extend(std::size_t lane, Budget& budget);

  Variable shown_;
  Sieve sieve_;  // The clauses without a hidden variable.
  sat::Solver solver_;
  std::vector<Variable> hidden_;
  Columns columns_{0, 0};
  std::vector<Lanes> alive_;  // The assignments that have passed the sieve.
  std::size_t size_ = 0, next_ = 0;
};

}  // namespace ienerve::circuits
