// One step of a count: a subproblem is either counted at once, or split into smaller ones.
#pragma once

#include "nerve/kernels.hpp"
#include "nerve/weights.hpp"

namespace ienerve::nerve {

// None of these changes a count. Tests set them so that small formulas take every path.
struct Tuning {
  int walk_terms = kMaxWalkTerms;            // The most terms of a walk.
  int walk_faces = 1 << 22;                  // A walk with more faces is given up.
  int table_variables = kMaxTableVariables;  // The most variables of a truth table.
  double variable_bias = 1;                  // Above 1 favours splits on variables.
  double solo_seconds = 0.003;               // The work before threads start.
};

enum class Split {
  // Each assignment in which a term holds is taken away once, for the first such term. So child
  // i has the terms before term i, given term i, and the opposite sign.
  terms,
  variable,  // Children 0 and 1 give that value to the variable of the cube.
  cube,      // The one child is the subproblem given the cube.
};

// Stands for `coefficient` times the weight of the assignments in which no term holds.
struct Node {
  Terms terms;
  Integer coefficient;
  int levels = kAllLevels;  // Inclusion-exclusion is cut off after faces of this size.
  double share = 1;         // Of the whole work, as a guess.
  Split split = Split::terms;
  Cube cube;

  // A guess at the share of this node's work that lies in its children before `child`.
  double work_before(int child) const;
};

// Any member may throw Stopped.
class Splitter {
 public:
  Splitter(const Weights& weights, const Tuning& tuning, Control& control)
      : weights_(weights), tuning_(tuning), control_(control), space_(control) {}

  Meter& meter() { return space_.meter; }

  void make_root(const Problem& problem, int levels, Node& root);

  // False if the child is plainly 0.
  bool make_child(const Node& parent, int index, Node& child);

  // Returns the number of children of `node`, and sets `known` to the rest of its value.
  int open(Node& node, Integer& known);

 private:
  enum class Method { walk, table, terms, variable };

  Method choose(Node& node);
  void add_weight(const Node& node, const Cube& cube, bool negated);
  void add_first_level(const Node& node);
  bool add_walk(const Node& node);
  void sort_terms(Node& node);

  const Weights& weights_;
  const Tuning& tuning_;
  Control& control_;
  const Kernels& kernels_ = active_kernels();
  Workspace space_;
  Histogram histogram_;
  Terms sorted_;
  Cube cube_;
  Integer value_, product_;
  std::vector<Limb> limbs_;
  std::vector<int> order_;
  std::vector<float> scores_;
};

}  // namespace ienerve::nerve
