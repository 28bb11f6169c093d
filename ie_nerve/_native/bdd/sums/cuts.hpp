// A cut of a gate is a set of up to three earlier variables that it is a function of, with the
// truth table. Cuts show an adder whatever gates it is made of.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>

#include "bdd/sums/part.hpp"
#include "common/sparse_bits.hpp"

namespace ienerve::bdd {

constexpr Variable kNoLeaf = ~0u;
using Leaves = std::array<Variable, 3>;  // Ascending, and filled up with kNoLeaf.
using TruthTable = std::uint8_t;

struct Cut {
  Leaves leaves;
  TruthTable table;
};

inline std::size_t size_of(const Leaves& leaves) { return 3 - std::ranges::count(leaves, kNoLeaf); }
inline TruthTable column(std::size_t place, bool negated) {
  return kColumns[place] ^ -int(negated);
}

class Cuts {
 public:
  Cuts(const Netlist& netlist, Budget& budget) : netlist_(netlist), budget_(budget) {}

  // After those of its operands.
  void add_gate(const Netlist::Rule& rule);
  // Without the variable itself. The first is over its own operands, if those are few enough.
  std::span<const Cut> of(Variable gate) { return std::span(with_own(gate)).subspan(1); }

  // Whether the gates satisfy it by themselves, as they do what encoders add for propagation.
  bool is_implied(std::uint32_t clause);

  // The clause must hold for all values of the inputs. It may have subsumed some clauses of a gate,
  // whose table is then arbitrary where it fails.
  void add_invariant(const Clause& clause);
  TruthTable possible_rows(const Leaves& leaves) const;

 private:
  std::vector<Cut>& with_own(Variable variable);
  // Of the conjunction of some clauses, without the literals of one variable.
  std::vector<Cut> cuts_of(std::span<const std::uint32_t> clauses, Variable ignored);

  const Netlist& netlist_;
  Budget& budget_;
  std::unordered_map<Variable, std::vector<Cut>> cuts_;
  std::map<Leaves, TruthTable> invariants_;
};

}  // namespace ienerve::bdd
