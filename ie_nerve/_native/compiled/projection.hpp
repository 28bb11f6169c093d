// Projects a circuit's models onto a few variables, by listing them. Each gate gets the sorted set
// of its projected models, one word each, so the terms of a gate may overlap.
#pragma once

#include <memory>

#include "common/budget.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::compiled {

class Projection {
 public:
  static constexpr Variable kMostShown = 128;

  virtual ~Projection() = default;

  // False if the budget ends first. Throws std::bad_alloc rather than pass `most_bytes`.
  virtual bool run(Budget& budget, std::size_t most_bytes) = 0;

  // Once it has run: how many models there are, and a smooth decision-DNNF of them.
  virtual std::size_t models() const = 0;
  virtual Circuit circuit() const = 0;

  virtual double progress() const = 0;
  virtual std::size_t bytes() const = 0;
};

// Shown variable v is true in the models that make one of `makers[v]` true.
using Makers = std::vector<std::vector<Variable>>;

// The source must be smooth in the makers, and outlive the result.
std::unique_ptr<Projection> make_projection(const Circuit& source, const Makers& makers);

// That will handle at least so many words for the gates that the source has so far.
double least_projection_steps(const Circuit& source, const Makers& makers);

}  // namespace ienerve::compiled
