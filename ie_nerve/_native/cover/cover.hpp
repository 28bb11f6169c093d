// A covering array under constraints: few models, among which each tuple of literals that any model
// has occurs. Product-line testers call that a t-wise sample.
#pragma once

#include <optional>

#include "compiled/random.hpp"
#include "sat/oracle.hpp"

namespace ienerve::cover {

constexpr int kMostStrength = 3;

// As in `queries.covers.Tuning`, which gives the reasons.
struct Tuning {
  double least_shrinking, shrinking_share, dropped_share;
  int fruitless_rounds;
};

struct Cover {
  std::size_t rows, first_rows;  // The second is their number before any was dropped.
  compiled::Columns columns;
};

// Of the tuples of up to `strength` literals of the first `shown` variables. It has no rows if
// there is no model. None if the control stops. Throws std::bad_alloc rather than pass its memory.
std::optional<Cover> find_cover(sat::Oracle& oracle, Variable shown, int strength,
                                const Tuning& tuning, compiled::Random& random, Control& control);

}  // namespace ienerve::cover
