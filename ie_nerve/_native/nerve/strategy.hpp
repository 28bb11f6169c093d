// The choice, for each subproblem, of the way to count it.
#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "nerve/factoring.hpp"
#include "nerve/node.hpp"

namespace ienerve::nerve {

enum class Method {
  short_walk,  // Not worth sorting the terms for.
  walk,
  table,
  terms,
  variable,
  factoring,
};

struct Choice {
  Method method;
  int variable = 0;
  double faces = 0, work = 0;  // As estimated, for a walk.
};

struct WalkCost {
  bool fits = true;
  double face, term = 0;
  double share = 1;  // Of the usual size of a walk.
};

inline WalkWork walk_work(const Tuning& tuning) {
  const double most = 1e9 * tuning.walk_seconds;
  return {most * tuning.walk_share * tuning.walk_overrun, most};
}

WalkCost plain_cost(const Terms& terms, Workspace& space);
WalkCost tree_cost(const TreePlan& plan, const Tuning& tuning);

// `table_price` is the cost of a truth table relative to one that only counts, or infinite.
// `walk_cost` is given the number of faces.
Choice choose(const Node& node, double table_price,
              const std::function<WalkCost(double)>& walk_cost, const Tuning& tuning,
              Workspace& space);

// The cube of a step that needs no choice, which `node` is then split on.
enum class Reduction {
  none,
  forced,  // No assignment outside the cube counts.
  common,  // All assignments outside the cube count.
};
Reduction reduce(Node& node, const Tuning& tuning);

// Two independent groups of terms, if that pays. But any variable that ties many pairs together
// is split on first, and then `node` has children.
std::optional<Factoring> find_product(Node& node, const Tuning& tuning, Meter& meter);

}  // namespace ienerve::nerve
