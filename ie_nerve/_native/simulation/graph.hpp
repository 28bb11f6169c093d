// A netlist as an XOR-majority graph: each gate is the XOR or the majority of three literals.
// Those are the gates of adders, and with a constant also AND and OR.
#pragma once

#include <array>

#include "reduce/netlist.hpp"

namespace ienerve::simulation {

// Node 0 is false. The inputs follow, and then each gate after its operands.
struct Graph {
  enum class Kind : std::uint8_t { parity, majority, majority_with_first_negated };
  struct Gate {
    Kind kind;
    std::array<Variable, 3> operands;
  };

  // The netlist must have no quantified variable.
  explicit Graph(const Netlist& netlist);

  Variable first_gate() const { return 1 + inputs; }

  Variable inputs = 0;
  std::vector<Gate> gates;
  std::vector<Literal> literals;  // By variable of the netlist.
  Literal holds;                  // Whether all constraints do.

 private:
  using Operands = std::array<Literal, 3>;

  Literal image(Literal literal) const;
  Literal add(Kind kind, Operands operands);
  Literal majority(Operands operands);
  Literal either(Literal first, Literal second);
  Literal any_of(const Clause& clause, Literal ignored);
  std::optional<Literal> as_one_gate(const Netlist& netlist, const Netlist::Rule& rule);
};

}  // namespace ienerve::simulation
