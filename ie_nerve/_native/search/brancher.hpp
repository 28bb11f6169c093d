// Picks the variable to split on: one that is in many clauses of its component, in recent
// conflicts, and close to the centroid of the tree decomposition.
#pragma once

#include <optional>

#include "search/layout.hpp"
#include "search/options.hpp"

namespace ienerve::search {

class Brancher {
 public:
  Brancher(const Layout& layout, const Options& options, std::vector<float>& conflict_scores)
      : layout_(layout),
        options_(options),
        conflict_scores_(conflict_scores),
        closeness_(layout.variables),
        degree_(layout.variables),
        active_(layout.padded_words()) {
    const float deepest = layout.depth.empty() ? 1 : std::ranges::max(layout.depth) + 1;
    for (Variable variable = 0; variable < layout.variables; variable++) {
      closeness_[variable] = options.closeness_weight * (1 - layout.depth[variable] / deepest);
      for (const auto row : {layout.near_variables[variable], layout.near_clauses[variable]})
        for (const BitWord entry : row) degree_[variable] += std::popcount(entry.bits);
    }
  }

  // None if the component has no shown variable.
  std::optional<Variable> choose(Key key, std::int64_t& work) {
    if (++choices_ >= options_.fade_interval + layout_.variables / 16) {
      choices_ = 0;
      for (float& each : conflict_scores_) each = each > 1e-6f ? each / 2 : 0;
    }
    for_each_word(key, [&](BitWord entry) { active_[entry.word] = entry.bits; });
    std::optional<Variable> best;
    float best_score = -1;
    for_each_word(key, [&](BitWord entry) {
      if (!layout_.is_variable_word(entry.word)) return;
      for_each_bit({entry.bits & layout_.shown[entry.word], entry.word}, [&](Variable variable) {
        work += 2;
        if (prior(variable) + degree_[variable] <= best_score) return;
        const float score = prior(variable) + active_neighbours(variable, work);
        if (score <= best_score) return;
        best_score = score;
        best = variable;
      });
    });
    for_each_word(key, [&](BitWord entry) { active_[entry.word] = 0; });
    return best;
  }

 private:
  float prior(Variable variable) const {
    return closeness_[variable] + options_.conflict_weight * conflict_scores_[variable];
  }

  int active_neighbours(Variable variable, std::int64_t& work) const {
    int count = 0;
    for (const auto row : {layout_.near_variables[variable], layout_.near_clauses[variable]}) {
      for (const BitWord near : row) count += std::popcount(near.bits & active_[near.word]);
      work += 3 + row.size();
    }
    return count;
  }

  const Layout& layout_;
  const Options options_;
  std::vector<float>& conflict_scores_;
  std::vector<float> closeness_, degree_;
  std::vector<std::uint64_t> active_;  // All zero between calls.
  std::uint32_t choices_ = 0;
};

}  // namespace ienerve::search
