// A formula as values to choose. A solution is a set of values, no two of which conflict, with at
// least one of every group. The count is `factor` times the sum, over the solutions that differ in
// a counted group, of the product of their values' weights.
#pragma once

#include "exactly_one/structure.hpp"

namespace ienerve::exactly_one {

using Value = std::uint32_t;
using Values = std::vector<Value>;

// The values of any group but a clause conflict with each other.
enum class Role {
  counted,  // Only values of such groups have weights.
  hidden,
  derived,  // Its value follows from those of the other groups.
  clause,
};

struct Group {
  Values values;
  Role role;
};

struct Model {
  Value add_value();
  void add_conflict(Value one, Value other);
  void add_group(Values values, Role role);

  // Chooses these values and all that are then forced, and drops what that decides. Afterwards each
  // group has two or more values, and conflicts are ascending. Without a solution nothing is left.
  void settle(Values chosen = {});

  // Drops the values that conflict with all of some group, and settles again. It must be settled.
  void drop_unsupported(Budget& budget);

  // Chains the groups of more than `longest` values from shorter ones. Needs `longest` >= 3.
  void shorten_groups(std::size_t longest);

  // For each value, the groups that hold it.
  std::vector<std::vector<std::uint32_t>> memberships() const;

  std::vector<Group> groups;
  std::vector<Values> conflicts;  // A value that conflicts with itself is impossible.
  std::vector<Number> weights;
  Number factor = 1;
  Values settled;  // Those that `settle` has chosen. Their weights are in the factor.
  // For each literal of a shown variable, the values that make it true. Each solution has exactly
  // one of those of a variable.
  std::vector<Values> makers;
  bool is_projected = false;
};

// Some of the groups, starting at `first`, that hold every value of a group that is no clause. They
// are disjoint and of one kind where that is easy to see: all rows, not some rows and some columns.
std::vector<std::uint32_t> cover(const std::vector<Group>& groups, std::size_t values,
                                 std::uint32_t first = 0);

// The result is settled. None if too many clauses stay clauses.
std::optional<Model> translate(const Problem& problem, const Structure& structure,
                               const Options& options, Budget& budget);

// Interchangeable colours, each a list of values in the same order. Swapping the first with any
// other maps the solutions that were kept to a further, equally heavy part of all solutions.
using Symmetry = std::vector<Values>;

// Where a group's values are interchangeable, chooses one and multiplies the factor by their
// number. Returns a symmetry for each such choice, in the order in which they were made.
std::vector<Symmetry> break_symmetries(Model& model);

}  // namespace ienerve::exactly_one
