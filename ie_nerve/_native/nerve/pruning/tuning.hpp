// What the pruned walk takes its steps to cost. ie_nerve.engines.pruning sets and explains it.
#pragma once

namespace ienerve::nerve {

// None of these makes a bound unsound.
struct PruningTuning {
  double scan_work, expansion_work, sparse_share, column_bytes;
  double least_step, most_step;
  double solo_seconds;
};

}  // namespace ienerve::nerve
