// Some of a netlist that shares nothing but inputs with the rest.
#pragma once

#include "reduce/netlist.hpp"

namespace ienerve::bdd {

// By their indices in the netlist, in its order.
struct Part {
  std::vector<std::uint32_t> clauses, rules, constraints;
};

}  // namespace ienerve::bdd
