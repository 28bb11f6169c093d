// Set from ie_nerve.engines.exactly_one.Tuning, which gives the reasons.
#pragma once

#include <cstdint>

namespace ienerve::exactly_one {

struct Options {
  double least_grouped;
  double most_loose;
  double least_likeness;
  std::uint32_t longest_group;
  std::uint32_t most_words;
  std::uint32_t most_key_words;
  std::uint32_t revised_size;
  std::uint32_t slack;
  double ticks_per_look;
  double shrinking;
  double cache_ticks;
  double split_ticks;
  std::int64_t batch_ticks;
  bool breaks_symmetries;
};

}  // namespace ienerve::exactly_one
