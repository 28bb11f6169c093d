// The groups that stand in plain clauses, whatever their numbering, signs and order.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "common/literal.hpp"
#include "exactly_one/options.hpp"

namespace ienerve::exactly_one {

// A few variables that occur together, as the bits of a number do.
using Bundle = std::vector<Variable>;
inline constexpr std::size_t kLargestBundle = 4;

// A variable is in at most one of `at_most_one` and `bundles`. It is then in no group of
// `exactly_one`, unless it is shown and that group has a hidden variable.
struct Structure {
  std::vector<Clause> clauses;      // With `exactly_one` they have the models of the problem.
  std::vector<Clause> exactly_one;  // `clauses` hold the binary clauses of each.
  std::vector<Clause> at_most_one;  // Likewise. All their variables are shown.
  std::vector<Bundle> bundles;      // Each is all shown or all hidden.
  // Literals of hidden variables in no group, which longer clauses ask for and only binary clauses
  // forbid. Such a literal can be false wherever no clause needs it.
  std::vector<Literal> witnesses;
  std::size_t tight_sets = 0, supports = 0;
};

// None if too few variables are in groups, or if the budget ends first.
std::optional<Structure> find_structure(const Problem& problem, const Options& options,
                                        Budget& budget);

// If k clauses without a common literal lie within k disjoint at-most-one `cliques`, each of them
// all has exactly one true literal. Adds the clauses that say so, and returns how many sets it met.
std::size_t add_pigeonhole_consequences(Variable variables, const std::vector<Clause>& cliques,
                                        std::vector<Clause>& clauses, Budget& budget);

// Bundles among the variables that are not `taken`, which they become. It gives up once more than
// `most_left` are sure to stay alone.
std::vector<Bundle> take_bundles(const std::vector<Clause>& clauses, Variable shown,
                                 std::vector<bool>& taken, std::size_t most_left,
                                 double least_likeness, Budget& budget);

}  // namespace ienerve::exactly_one
