// Reads clauses as a netlist: variables that are functions of earlier ones, and constraints.
//
// Both kinds of function make a literal true exactly where one of some clauses demands it.
// - A gate's clauses leave its variable at most one value, so that is the one. It may be hidden, or
//   weigh 1 and 1 and depend on shown variables alone.
// - If all clauses that hold a hidden literal are over earlier variables, its least value is the
//   best for all other clauses. That covers whatever is defined in one direction only.
// So putting the functions in place of their variables keeps the projected count.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "common/jagged.hpp"
#include "common/literal.hpp"

namespace ienerve {

enum class Origin : std::uint8_t {
  input,       // Shown or pinned, and no function of the others.
  quantified,  // Hidden, and no function of the others.
  gate,
  least_value,
};

struct Netlist {
  struct Rule {
    Literal head;
    std::vector<std::uint32_t> clauses;
  };

  bool is_defined(Variable variable) const { return origins[variable] >= Origin::gate; }

  // Gives the shown gates their values, as a stack for `reconstruct`.
  std::vector<std::int32_t> gate_stack(Variable shown) const;

  std::vector<Clause> clauses;
  std::vector<Origin> origins;
  // Each depends on earlier ones and on inputs. That of a hidden variable may also depend on
  // quantified ones.
  std::vector<Rule> rules;
  std::vector<std::uint32_t> constraints;  // The clauses that the rules may leave unsatisfied.
  // By clause: whether it is a constraint that the rules ignore. They are the best values without
  // it, and so also with it if they always satisfy it. That is still to be proved.
  std::vector<bool> is_claim;
};

enum class GateSearch {
  none,      // Finds no functions.
  cautious,  // Finds the functions of the inputs.
  thorough,  // The same, and it tries other inputs than those that the numbering suggests.
  trusting,  // As cautious, after it has set aside the clauses that seem to state a consequence.
};

// The `pinned` variables stay inputs. None if the budget ends first.
std::optional<Netlist> find_netlist(const Problem& problem, std::span<const Variable> pinned,
                                    GateSearch gate_search, Budget& budget);

}  // namespace ienerve
