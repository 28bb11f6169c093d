// Lists the models of a CNF as disjoint 012-rows, in memory that does not grow with their number.
//
// It splits on a variable of the first clause that is not yet satisfied, and ends a row when there
// is none. The solver proves that a branch has a model before it is entered, so no time is lost in
// large branches without one.
#pragma once

#include <string>

#include "common/jagged.hpp"
#include "sat/solver.hpp"

namespace ienerve::circuits {

constexpr char kEither = 2;

class Rows {
 public:
  // Takes any clauses. A row has a cell for each of the `shown` variables. With `as_models`, a row
  // is replaced by all that it stands for.
  Rows(Variable variables, PackedClauses clauses, std::vector<Variable> shown, bool as_models);

  // Appends at most so many further rows, until the budget ends. Returns how many it did.
  std::size_t append(std::string& cells, std::size_t most, Budget& budget);

  bool finished() const { return finished_; }

 private:
  struct Split {
    Literal decision;
    bool last_branch;
    std::size_t first_open;  // The clauses before it are satisfied, or have no shown variable left.
  };

  bool find_row(Budget& budget);
  bool split(Budget& budget);
  void leave_branch();
  void read_row();
  bool next_model();

  sat::Solver solver_;
  Jagged<Literal> clauses_;  // The shortest first.
  std::vector<Variable> shown_, all_;
  std::vector<bool> is_shown_;
  const bool as_models_;
  std::vector<Split> splits_;
  bool has_model_ = false;  // Whether the solver's phases are a model of this branch.
  bool splits_done_ = false, finished_ = false;
  std::string row_;
  std::vector<std::size_t> free_cells_;  // Of a row whose models are being listed.
};

}  // namespace ienerve::circuits
