// Exact samples from the tables of one pass: variables get their values in reverse order.
#pragma once

#include <memory>

#include "common/budget.hpp"
#include "compiled/random.hpp"
#include "tables/plan.hpp"

namespace ienerve::tables {

// `mantissa` times 2^exponent, exactly.
struct Dyadic {
  Integer mantissa;
  std::int64_t exponent = 0;
};

class Sampler {
 public:
  virtual ~Sampler() = default;

  // Each attempt gives a model with its weight over this bound as its chance. The weights leave out
  // the network's constants. It is 0 only if there is no model.
  virtual Dyadic bound() const = 0;

  // A column for each shown variable of the problem, and a last one for the attempts that gave a
  // model. It ends early once the control stops.
  virtual compiled::Columns draw(std::size_t attempts, compiled::Random& random,
                                 Control& control) const = 0;
};

// Both take a plan for samples with whole weights that are not negative, and throw as a Pass does.
// The first needs a network without factors, entries that are integers, and no fixed selector.
std::unique_ptr<Sampler> make_selector_sampler(const Plan& plan, Fixed fixed, Budget& budget);
// The second needs a plan without selectors.
std::unique_ptr<Sampler> make_bucket_sampler(const Plan& plan, Fixed fixed, Budget& budget);

}  // namespace ienerve::tables
