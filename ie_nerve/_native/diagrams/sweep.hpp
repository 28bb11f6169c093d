// Counts the conjunction of several diagrams without building it. The variables get their values
// one after the other. A state holds the node that each diagram has reached, packed into words, and
// equal states add their weights. Only two levels of states exist at a time.
#pragma once

#include "diagrams/function.hpp"

namespace ienerve::diagrams {

class Sweep {
 public:
  virtual ~Sweep() = default;

  // Over the variables of `order`. Each factor must be symmetric, or have its levels in that order.
  static std::unique_ptr<Sweep> over(const Factors& factors, std::span<const Variable> order,
                                     const Problem& problem);

  // None if the budget ends first. Throws std::bad_alloc rather than pass `most_bytes`.
  virtual std::optional<Number> run(Budget& budget, std::size_t most_bytes) = 0;

  virtual std::size_t bytes() const = 0;
  virtual double progress() const = 0;
};

}  // namespace ienerve::diagrams
