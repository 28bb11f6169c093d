// Lists the models of a CNF as disjoint 012-rows, in memory that does not grow with their number.
//
// It splits on a variable of the first clause that is not yet satisfied, and ends a row when there
// is none. The solver proves that a branch has a model before it is entered, so no time is lost in
// large branches without one.
#pragma once

#include "common/jagged.hpp"
#include "compiled/rows.hpp"
#include "sat/solver.hpp"

namespace ienerve::sat {

class AllSat final : public compiled::Rows {
 public:
  // A row has a cell for each shown variable.
  explicit AllSat(const Problem& problem);

 private:
  static constexpr std::size_t kLongestReread = 256;

  struct Split {
    Literal decision;
    bool last_branch;
    // No clause before the first needs a split, nor does any of its literals before the second.
    std::size_t clause, literal;
  };

  Step find_row(Budget& budget) override;
  bool split(Budget& budget);
  void leave_branch();
  void read_row();

  Solver solver_;
  Jagged<Literal> clauses_;  // The shortest first.
  std::vector<Variable> all_;
  std::vector<Split> splits_;
  bool has_model_ = false;  // Whether the solver's phases are a model of this branch.
  bool splits_done_ = false;
};

}  // namespace ienerve::sat
