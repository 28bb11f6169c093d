// A netlist falls into blocks that share inputs alone. Each becomes a BDD in the order
// that suits it: the encodings of two overlapping constraints seldom agree on one.
#pragma once

#include "bdd/bdd.hpp"
#include "reduce/netlist.hpp"

namespace ienerve::bdd {

// What a Compiler is given. Its own variables are its inputs, by their first level, and then one
// for each gate.
struct Block {
  // The clauses up to `end`, from the end of the one before. A gate is their conjunction.
  struct Step {
    std::uint32_t end;
    bool is_gate;
    bool is_claim = false;  // The block is void unless these clauses always hold.
  };

  std::vector<Variable> inputs;      // The problem's names for them.
  std::vector<Variable> quantified;  // In the order of their elimination.
  std::vector<Step> steps;
  Jagged<Literal> clauses;
  Factors imports;  // Further constraints on its inputs, under the problem's names.
};

// ie_nerve.engines.bdd.tuning sets and explains these.
struct BlockOptions {
  bool as_one;
  bool follows_tree;
  std::uint64_t seed;
  std::size_t longest_plain;
  Variable most_levels;
};

struct Blocks {
  std::vector<Block> blocks;
  Factors clauses;  // Those over inputs alone.
};

// Those that share a variable other than an input, directly or through rules, are in one list. The
// last list has the clauses over inputs alone.
std::vector<std::vector<std::uint32_t>> group_clauses(const Netlist& netlist,
                                                      std::span<const std::uint32_t> clauses);

std::size_t count_blocks(const Netlist& netlist);

// None if the budget ends first, or a block has too many inputs.
std::optional<Blocks> split_into_blocks(const Netlist& netlist, const BlockOptions& options,
                                        Budget& budget);

}  // namespace ienerve::bdd
