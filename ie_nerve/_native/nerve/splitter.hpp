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

  void make_root(const Problem& problem, int levels, Node& root);

  // False if the child is plainly 0.
  bool make_child(const Node& parent, int index, Node& child);

  // Decides on the children of `node`, and sets `known` to the rest of its value.
  void open(Node& node, Number& known);

 private:
  bool reduce(Node& node, Number& known);
  bool factor(Node& node, Number& known);
  bool walk(const Node& node, Number& known);
  void add_weight(const Terms& terms, CubeView cube, int sign, Number& sum);
  void sort_terms(Terms& terms);
  void reorder(Terms& terms, std::span<const int> order);
  std::optional<Number> count_now(Node node);

  const Weights& weights_;
  const Tuning& tuning_;
  Control& control_;
  const Kernels& kernels_ = active_kernels();
  Workspace space_;
  Tally tally_{false};
  WeightedWalk weighted_walk_{weights_, space_};
  Terms reordered_;
  Buffer<CubeWord> cube_;
  Number product_;
  Integer tallied_;
  std::vector<int> order_;
  int nesting_ = 0;  // Of `count_now`.
};

}  // namespace ienerve::nerve
