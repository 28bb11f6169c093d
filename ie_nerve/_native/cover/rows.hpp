// The rows of a covering array while it is built.
//
// A row has a model, its *witness*, and some of that model's literals are *pinned*: every later
// witness has them too. So a tuple whose literals are all pinned in one row stays covered.
#pragma once

#include <bit>
#include <optional>

#include "common/jagged.hpp"
#include "compiled/random.hpp"
#include "sat/oracle.hpp"

namespace ienerve::cover {

using compiled::Lanes;
using Tuple = std::span<const Literal>;

struct Stopped {};

class Rows {
 public:
  // The tuples are of the first `shown` variables. Any method may throw Stopped, or std::bad_alloc
  // rather than pass the control's memory.
  Rows(sat::Oracle& oracle, Variable shown, compiled::Random& random, Budget& budget);

  std::size_t size() const { return rows_.size(); }
  std::size_t words() const { return (rows_.size() + 63) / 64; }
  // A bit for each row.
  const Lanes* pinned(Literal literal) const { return &pinned_[literal * stride_]; }
  const Lanes* witnessed(Literal literal) const { return &witnessed_[literal * stride_]; }
  std::size_t pins(std::size_t row) const { return rows_[row].pins.size(); }

  // The shown literals that unit propagation derives from a tuple, or none at a conflict.
  std::optional<Clause> consequences(Tuple tuple);

  // Whether some model has the tuple. `append` then makes a row of it.
  bool is_possible(Tuple tuple);
  void append(Tuple tuple);

  // The row's witness must have the tuple.
  void pin(std::size_t row, Tuple tuple);
  // The same with another witness if need be. False if there is none.
  bool try_pin(std::size_t row, Tuple tuple);

  // Keeps these rows in this order, with new random values for all that is not pinned. After that
  // nothing is pinned.
  void start_again(std::span<const std::size_t> kept);

 private:
  struct Row {
    Clause pins;  // Without those that follow from them.
    std::vector<bool> witness;
  };

  bool solve(Tuple assumed);
  void prefer_random_values();
  void take_witness(std::size_t row);
  void mark(std::size_t row, Literal literal);
  void lay_out(std::size_t stride);

  sat::Oracle& oracle_;
  const Variable shown_;
  compiled::Random& random_;
  Budget& budget_;
  Jagged<Literal> implied_;  // By literal.
  std::vector<Row> rows_;
  std::size_t stride_ = 0;
  std::vector<Lanes> pinned_, witnessed_;
  Clause assumed_;
};

}  // namespace ienerve::cover
