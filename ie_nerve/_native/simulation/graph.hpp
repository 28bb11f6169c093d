// A netlist as gates of three literals: XOR and majority, which are the gates of adders and with a
// constant also AND and OR, and the choice by the first between the other two.
#pragma once

#include <array>
#include <map>

#include "reduce/netlist.hpp"

namespace ienerve::simulation {

// Node 0 is false. The inputs follow, and then each gate after its operands.
struct Graph {
  enum class Kind : std::uint8_t {
    parity,
    majority,
    majority_with_first_negated,
    choice,
    choice_with_last_negated
  };
  struct Gate {
    Kind kind;
    std::array<Variable, 3> operands;
  };

  // The netlist must have no quantified variable.
  explicit Graph(const Netlist& netlist);

  Variable first_gate() const { return 1 + inputs; }

  Variable inputs = 0;
  std::vector<Variable> input_variables;  // Those of the netlist, ascending.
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
  Literal parity(Operands operands);
  Literal choice(Literal condition, Literal then, Literal otherwise);
  Literal of_table(std::uint64_t table, const Clause& operands);
  std::optional<Literal> of_short_rule(const Netlist& netlist, const Netlist::Rule& rule);

  std::map<std::pair<Kind, std::array<Variable, 3>>, Literal> known_;
};

}  // namespace ienerve::simulation
