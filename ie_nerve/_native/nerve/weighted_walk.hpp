// The weighted count of a subproblem that is small enough, in the quickest arithmetic that will do:
// doubles, residues, or long numbers.
#pragma once

#include "nerve/horner_walk.hpp"
#include "nerve/strategy.hpp"

namespace ienerve::nerve {

class WeightedWalk {
 public:
  WeightedWalk(const Weights& weights, const Tuning& tuning, Workspace& space)
      : weights_(weights), tuning_(tuning), space_(space), horner_(weights, space) {}

  WalkCost cost(const Node& node, double faces);

  // False if it gave up.
  bool run(const Node& node, double faces, Number& result);

 private:
  std::optional<TreePlan> plan(const Node& node, double faces);

  const Weights& weights_;
  const Tuning& tuning_;
  Workspace& space_;
  HornerWalk horner_;
  std::vector<double> residues_;
};

}  // namespace ienerve::nerve
