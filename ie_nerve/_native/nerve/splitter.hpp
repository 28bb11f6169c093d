// One step of a count: a subproblem is either counted at once, or split into smaller ones.
#pragma once

#include <optional>

#include "nerve/strategy.hpp"
#include "nerve/weighted_walk.hpp"

namespace ienerve::nerve {

// Any member may throw Stopped.
class Splitter {
 public:
  Splitter(const Weights& weights, const Tuning& tuning, Control& control)
      : weights_(weights), tuning_(tuning), control_(control), space_(control) {}

  Meter& meter() { return space_.meter; }
  std::int64_t take_faces() { return std::exchange(space_.faces, 0); }

  // For estimates: a walk that should take longer is skipped, which spoils the values.
  void skip_walks_over(double work) { longest_walk_ = work; }
  double skipped_work() const { return skipped_work_; }

  void make_root(const Problem& problem, Node& root);

  // False if the child is plainly 0.
  bool make_child(const Node& parent, int index, Node& child);

  // Decides on the children of `node`, and sets `known` to the rest of its value.
  void open(Node& node, Number& known);

 private:
  void count_or_split(Node& node, Number& known);
  bool factor(Node& node, Number& known);
  bool walk(Node& node, double faces, Number& known);
  void add_weight(const Terms& terms, CubeView cube, int sign, Number& sum);
  std::optional<Number> count_now(Node node);

  const Weights& weights_;
  const Tuning& tuning_;
  Control& control_;
  Workspace space_;
  Tally tally_{false};
  WeightedWalk weighted_walk_{weights_, tuning_, space_};
  Buffer<CubeWord> cube_;
  Number product_;
  Integer tallied_;
  double longest_walk_ = INFINITY, skipped_work_ = 0;
  int nesting_ = 0;  // Of `count_now`.
};

}  // namespace ienerve::nerve
