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

  double least_steps = 0;  // It will handle at least so many words.
};

// Shown variable v is true in the models that make one of `makers[v]` true. The source must be
// smooth in those, its root must reach every gate, and it must outlive the result.
std::unique_ptr<Projection> make_projection(const Circuit& source,
                                            const std::vector<std::vector<Variable>>& makers);

}  // namespace ienerve::compiled
