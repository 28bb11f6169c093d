// What the adders of a netlist compute, whatever their arrangement.
//
// The *top* is what stands between the adders and the constraints, such as a comparison. The
// *terminals* are the wires that it reads, and the outputs of adders that nothing reads. Each cut
// makes a gate a polynomial in its leaves. With the products as unknowns of their own, those are
// linear equations. Eliminating all but inputs and terminals leaves the total: a sum of inputs that
// equals one of terminals.
#pragma once

#include <map>

#include "bdd/sums/part.hpp"

namespace ienerve::bdd {

// A constant, and a coefficient for each of some variables.
struct Side {
  void add(Literal literal, std::int64_t coefficient) {
    if (is_negative(literal)) constant += coefficient;
    coefficients[variable_of(literal)] += is_negative(literal) ? -coefficient : coefficient;
  }
  // The most that it can be, or with a sign of -1 the least.
  std::int64_t extreme(int sign) const {
    std::int64_t value = constant;
    for (const auto& [variable, each] : coefficients) value += sign * each > 0 ? each : 0;
    return value;
  }

  std::int64_t constant = 0;
  std::map<Variable, std::int64_t> coefficients;
};

// All equations hold for all values of the inputs.
struct AdderNetwork {
  std::vector<std::uint32_t> constraints;  // Without those that the gates imply.
  std::vector<std::uint32_t> top;          // Rules, in their order.
  std::vector<Variable> terminals;
  // Where an adder lacks its sum, that is a further terminal: the XOR of these operands.
  std::map<Variable, std::vector<Variable>> missing_sums;
  Side inputs, wires;       // The two are equal. The second is over terminals.
  std::vector<Side> zeros;  // Further equations between terminals.
};

// The part has no quantified variable. None if there is no such total, or if the budget ends.
std::optional<AdderNetwork> find_adder_network(const Netlist& netlist, const Part& part,
                                               Budget& budget);

}  // namespace ienerve::bdd
