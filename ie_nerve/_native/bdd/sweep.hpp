// The conjunction of several BDDs, as a sweep. The variables get their values one after the other,
// and a key holds the node that each BDD has reached.
#pragma once

#include "bdd/twins.hpp"
#include "compiled/sweep.hpp"

namespace ienerve::bdd {

// Over the variables of `order`. Each factor must be symmetric, or have its levels in that order.
// With `records` it leaves a decision-DNNF, which names no other variable. `twins` may be null.
std::unique_ptr<compiled::Sweep> make_sweep(const Factors& factors, std::vector<Variable> order,
                                            const Problem& problem, const Twins* twins,
                                            bool records);

}  // namespace ienerve::bdd
