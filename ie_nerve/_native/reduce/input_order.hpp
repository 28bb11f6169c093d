// Which variables of a circuit are its inputs, judged by its clauses alone.
//
// An AND or a majority shows which of its variables is the output. An XOR does not, since each of
// its variables is a function of the others. It points the same way as a gate with the same
// operands, as the sum of an adder does beside its carry, or else to its one variable that is no
// output of another gate. Inputs are no outputs, and nearly all their clauses are those of gates.
#pragma once

#include <set>

#include "reduce/netlist.hpp"

namespace ienerve {

class InputOrder {
 public:
  using Variables = std::vector<Variable>;

  // Of the first so many variables. Clauses with any other are ignored.
  InputOrder(const std::vector<Clause>& clauses, Variable variables, Budget& budget);

  // All of them, the likeliest input first.
  Variables ranking() const;

  // The same, after a netlist has shown more gates. It starts with variables that define all
  // others, and of which none is needless.
  Variables ranking_after(const Netlist& netlist) const;

 private:
  struct Definition {
    Variable output;
    Variables operands;
  };

  void find_xors();
  void find_other_gates();
  void orient_xors();

  const std::vector<Clause>& clauses_;
  Budget& budget_;
  Jagged<std::uint32_t> occurrences_;
  std::vector<bool> is_output_, is_explained_;
  std::vector<Variables> xors_;  // Those that no other gate orients.
  std::vector<Definition> definitions_;
};

}  // namespace ienerve
