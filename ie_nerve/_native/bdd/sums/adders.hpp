// Recovers a linear constraint from a block of binary adders.
#pragma once

#include "bdd/sums/part.hpp"
#include "bdd/sums/sum.hpp"

namespace ienerve::bdd {

// The part has no quantified variable. None unless it is proven to equal one sum over inputs, or if
// the budget ends.
std::optional<Sum> sum_of_adders(const Netlist& netlist, const Part& part, Budget& budget);

}  // namespace ienerve::bdd
