// Picks the variable to split on: one that is in many clauses of its component, in recent
// conflicts, and close to the centroid of the tree decomposition.
#pragma once

#include <cmath>
#include <optional>

#include "search/layout.hpp"
#include "search/options.hpp"

namespace ienerve::search {

class Brancher {
 public:
  Brancher(const Layout& layout, const Options& options, std::vector<float>& involvement)
      : layout_(layout),
        options_(options),
        involvement_(involvement),
        closeness_(layout.variables),
        degree_(layout.variables),
        urgency_(2 * layout.variables),
        active_(layout.words) {
    const float deepest = layout.depth.empty() ? 1 : std::ranges::max(layout.depth) + 1;
    for (Variable variable = 0; variable < layout.variables; variable++) {
      closeness_[variable] = options.closeness_weight * (1 - layout.depth[variable] / deepest);
      for (const BitWord entry : layout.neighbours[variable])
        degree_[variable] += std::popcount(entry.bits);
    }
    for (std::size_t length = 2; length < by_length_.size(); length++)
      by_length_[length] = options.short_clause_weight * std::pow(options.length_decay, length - 2);
  }

  // Changes a variable's closeness until restore() is called with an earlier mark.
  void set_closeness(Variable variable, float closeness) {
    replaced_.emplace_back(variable, std::exchange(closeness_[variable], closeness));
  }
  std::size_t mark() const { return replaced_.size(); }
  void restore(std::size_t mark) {
    for (; replaced_.size() > mark; replaced_.pop_back())
      closeness_[replaced_.back().first] = replaced_.back().second;
  }

  // None if the component has no shown variable.
  std::optional<Variable> choose(Key key, std::int64_t& work) {
    if (++choices_ >= options_.fade_interval + layout_.variables / 16) {
      choices_ = 0;
      for (float& each : involvement_) each = each > 1e-6f ? each / 2 : 0;
    }
    for_each_word(key, [&](BitWord entry) { active_[entry.word] = entry.bits; });
    const std::optional<Variable> best =
        options_.short_clause_weight ? by_short_clauses(key, work) : by_frequency(key, work);
    for_each_word(key, [&](BitWord entry) { active_[entry.word] = 0; });
    return best;
  }

 private:
  float prior(Variable variable) const {
    return closeness_[variable] + options_.involvement_weight * involvement_[variable];
  }

  int active_neighbours(std::uint32_t node, std::int64_t& work) const {
    int count = 0;
    for (const BitWord near : layout_.neighbours[node])
      count += std::popcount(near.bits & active_[near.word]);
    work += 6 + layout_.neighbours[node].size();
    return count;
  }

  template <class Score>
  std::optional<Variable> best_by(Key key, Score score) const {
    std::optional<Variable> best;
    float best_score = -1;
    for_each_word(key, [&](BitWord entry) {
      if (!layout_.is_variable_word(entry.word)) return;
      for_each_bit({entry.bits & layout_.shown[entry.word], entry.word}, [&](Variable variable) {
        if (const float mine = score(variable, best_score); mine > best_score) {
          best_score = mine;
          best = variable;
        }
      });
    });
    return best;
  }

  std::optional<Variable> by_frequency(Key key, std::int64_t& work) const {
    return best_by(key, [&](Variable variable, float to_beat) {
      work += 2;
      const bool may_win = prior(variable) + degree_[variable] > to_beat;
      return prior(variable) + (may_win ? active_neighbours(variable, work) : 0);
    });
  }

  std::optional<Variable> by_short_clauses(Key key, std::int64_t& work) {
    layout_.for_each_variable(key, [&](Variable variable) {
      for (const Literal literal : {positive(variable), negative(variable)}) {
        int count = 0;
        for (const Partners& partners : layout_.partners[literal])
          count += std::popcount((partners.positive | partners.negative) & active_[partners.word]);
        urgency_[literal] = options_.binary_weight * count;
      }
      work += 15;
    });
    for_each_word(key, [&](BitWord entry) {
      if (layout_.is_variable_word(entry.word)) return;
      for_each_bit(entry, [&](std::uint32_t node) {
        const float weight = by_length_[std::min(active_neighbours(node, work), 15)];
        for (const Literal literal : layout_.clause_at(node)) urgency_[literal] += weight;
        work += layout_.clause_at(node).size();
      });
    });
    return best_by(key, [&](Variable variable, float) {
      const float one = urgency_[positive(variable)], other = urgency_[negative(variable)];
      return prior(variable) + one + other + options_.balance_weight * std::sqrt(one * other);
    });
  }

  const Layout& layout_;
  const Options options_;
  std::vector<float>& involvement_;
  std::vector<float> closeness_, degree_, urgency_;
  std::vector<std::pair<Variable, float>> replaced_;
  std::array<float, 16> by_length_{};
  std::vector<std::uint64_t> active_;  // All zero between calls.
  std::uint32_t choices_ = 0;
};

}  // namespace ienerve::search
