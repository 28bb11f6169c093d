// Counts over dense arrays of partial sums. Going from the last level to the first, each cell gets
// the weight of all ways to finish from it. Hidden variables come last, and only say whether there
// is a way. Marginals, samples and models then go from the first level to the last.
#pragma once

#include "bdd/sums/grid.hpp"
#include "compiled/random.hpp"
#include "compiled/rows.hpp"

namespace ienerve::bdd {

class SumArrays {
 public:
  enum class Goal { count, marginals, samples, models };

  virtual ~SumArrays() = default;

  virtual double expected_ticks() const = 0;
  virtual double least_bytes() const = 0;

  // It pauses between levels. False if the budget ends first. Throws std::bad_alloc rather than
  // pass `most_bytes`.
  virtual bool run(Budget& budget, std::size_t most_bytes) = 0;
  virtual double bytes() const = 0;
  virtual double progress() const = 0;
  virtual bool recomputes() const = 0;

  // These are for after the run, and cover the variables of the order. The marginals are by
  // literal.
  virtual Number count() const = 0;
  virtual std::span<const Number> marginals() const = 0;
  // It ends early once the control stops.
  virtual compiled::Columns draw(std::size_t number, compiled::Random& random,
                                 Control& control) const = 0;
  // The arrays must outlive them. For this goal the count only says whether there is a model.
  virtual std::unique_ptr<compiled::Rows> rows() const = 0;
};

// For the way back it keeps all levels if they fit `most_kept_bytes`. Otherwise it keeps some, and
// computes the others again.
std::unique_ptr<SumArrays> make_sum_arrays(SumGrid grid, std::vector<Variable> order,
                                           const Problem& problem, SumArrays::Goal goal,
                                           double most_kept_bytes);

}  // namespace ienerve::bdd
