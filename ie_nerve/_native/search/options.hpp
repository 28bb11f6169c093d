// The search's tuning. ie_nerve.engines.search.jobs sets and explains it.
#pragma once

#include <cstdint>
#include <optional>

namespace ienerve::search {

struct LookaheadOptions {
  std::uint32_t weighing_rounds, most_passes;
  float pair_force, least_force, length_factor;
  bool splits_hidden;
};

struct Options {
  float closeness_weight, conflict_weight;
  std::uint32_t fade_interval;
  std::uint32_t truth_table_variables;
  std::uint32_t learnt_limit;
  std::uint32_t sat_checks;
  std::int64_t batch_ticks;
  float offer_shrinkage;
  bool records;
  std::optional<LookaheadOptions> lookahead;
};

}  // namespace ienerve::search
