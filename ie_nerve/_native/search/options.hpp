// The search's tuning. ie_nerve.counting.engines.search_engine sets and explains it.
#pragma once

#include <cstdint>
#include <optional>

namespace ienerve::search {

struct LookaheadOptions {
  std::uint32_t weighing_rounds, most_sweeps;
  float pair_force, least_force, length_factor;
};

struct Options {
  float closeness_weight, involvement_weight;
  std::uint32_t fade_interval;
  std::uint32_t truth_table_variables;
  std::uint32_t learnt_limit;
  std::uint32_t suspicion;
  float offer_shrinkage;
  bool records;
  std::optional<LookaheadOptions> lookahead;
};

}  // namespace ienerve::search
