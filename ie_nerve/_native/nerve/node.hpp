// A subproblem of a count, and how it splits into smaller ones.
#pragma once

#include "nerve/cubes.hpp"
#include "nerve/factoring.hpp"
#include "nerve/kernels.hpp"

namespace ienerve::nerve {

enum class Split {
  // Each assignment in which a term holds is taken away once, for the last such term. So a child
  // has the terms after one of the first `children` terms, given that term, and the opposite sign.
  // Child 0 is for the last of them.
  terms,
  variable,  // Children 0 and 1 give that value to the variable of the cube.
  cube,      // The one child is the subproblem given the cube.
};

// Stands for `coefficient` times the weight of the assignments in which no term holds.
struct Node {
  Terms terms;
  Number coefficient;
  double share = 1;  // Of the whole work, as a guess.

  int children = 0;
  Split split = Split::terms;
  Cube cube;
  double first_share = 0;  // Of a split on a variable.

  // Leaves the child's coefficient alone. Returns the cube that it is given, which may lie in
  // `storage`, and leaves in `space.kept` the variables that it has.
  CubeView make_child(int index, Node& child, Buffer<CubeWord>& storage, Workspace& space) const;

  // Whether a term holds in every assignment.
  bool is_covered() const;

  void sort_terms(Workspace& space);
  void reorder(std::span<const int> order, Workspace& space);

  // What is left once the product of the groups is counted.
  void split_on_bridges(const Factoring& groups, Workspace& space);

  void split_on_terms(int count) {
    split = Split::terms;
    children = count;
  }

  void split_on_variable(int variable) {
    split = Split::variable;
    children = 2;
    cube.assign(1, {variable / 64, bit_at(variable), 0});
    const auto [zeros, ones] = count_signs(terms, variable);
    const double ratio = (terms.size - zeros + 1.0) / (terms.size - ones + 1.0);
    first_share = 1 / (1 + ratio * ratio);
  }

  // A guess at the share of this node's work that lies in its children before `child`.
  double work_before(int child) const {
    if (split == Split::variable && child == 1) return first_share;
    const double part = double(child) / children;
    return part * part * part;
  }

  double work_in(int child) const { return work_before(child + 1) - work_before(child); }
};

}  // namespace ienerve::nerve
