// Recovers a cardinality constraint from a tree of counters whose hidden variables are no functions
// of its inputs. In a modulo totalizer, for one, a carry may be set without need.
#pragma once

#include "bdd/sums/sum.hpp"
#include "reduce/netlist.hpp"

namespace ienerve::bdd {

// The block is some clauses of the netlist, and all their variables but its inputs are quantified.
// None unless it is proven to equal one sum, or if the budget ends.
std::optional<Sum> sum_of_counter_tree(const Netlist& netlist,
                                       std::span<const std::uint32_t> clauses, Budget& budget);

}  // namespace ienerve::bdd
