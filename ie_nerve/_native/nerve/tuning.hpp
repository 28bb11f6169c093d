// The nerve's choices of strategy. ie_nerve.engines.nerve sets and explains them.
#pragma once

namespace ienerve::nerve {

// None of these changes a count.
struct Tuning {
  int few_terms, walk_terms, tree_terms, table_variables;
  double walk_seconds, walk_share, walk_overrun, tree_share, probe_walk_seconds, probe_bias;
  double sorting_work;
  double variable_bias, doubled_share, scanned_share;
  double factoring_bias, product_pairs, product_density, tying_share, product_share,
      product_seconds;
  int product_depth;
  double factor_bytes, sliced_bytes, most_residues;
  bool rounds;
  double solo_seconds;
  double hopeless_seconds, hopeless_meetings, probe_seconds, probe_share;
};

}  // namespace ienerve::nerve
