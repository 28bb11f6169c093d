// The choice, for each subproblem, of the way to count it.
#pragma once

#include "nerve/node.hpp"
#include "nerve/weights.hpp"

namespace ienerve::nerve {

// Walking so few terms is cheaper than thinking about them.
constexpr int kFewTerms = 7;

// None of these changes a count. Tests set them so that small formulas take every path.
struct Tuning {
  int walk_terms = kMaxWalkTerms;  // The most terms of a walk.
  double walk_seconds = 0.008;     // A longer walk is given up.
  double walk_share = 0.25;  // A walk is begun if it should take less than this share of that.
  int table_variables = kMaxTableVariables;  // The most variables of a truth table.
  double variable_bias = 1;                  // Above 1 favours splits on variables.
  double factoring_bias = 1;                 // Above 1 favours the search for a product.
  double solo_seconds = 0.003;               // The work before threads start.
};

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
};

Choice choose(const Node& node, const Weights& weights, const Tuning& tuning,
              const Kernels& kernels, Workspace& space);

}  // namespace ienerve::nerve
