// Some encodings of a linear constraint have gates whose BDDs are far larger than its own.
#pragma once

#include "bdd/sums/sum.hpp"
#include "reduce/netlist.hpp"

namespace ienerve::bdd {

struct RecoveredSums {
  std::vector<Sum> sums;
  std::optional<Netlist> rest;  // If there is any sum: the netlist without their constraints.
};

// Looks at the blocks with at least so many inputs. The netlist must have no claims. None if the
// budget ends first.
std::optional<RecoveredSums> recover_sums(const Netlist& netlist, std::size_t least_inputs,
                                          Budget& budget);

}  // namespace ienerve::bdd
