// The weights of sets of assignments, as factors of an Integer.
#pragma once

#include <span>
#include <vector>

#include "common/problem.hpp"
#include "nerve/terms.hpp"

namespace ienerve::nerve {

class Weights {
 public:
  explicit Weights(const Problem& problem);

  bool uniform() const { return by_variable_.empty(); }

  // Multiplies by the weight of the assignments that satisfy `cube`, over the variables of
  // `terms` that are not in `excluded`. An empty span excludes none.
  void scale(Integer& number, const Terms& terms, CubeView cube = {},
             std::span<const Word> excluded = {}) const;

  // The weight of all assignments to the problem's variables that `terms` does not have.
  Integer outside(const Terms& terms) const;

  // The work of one `scale`.
  double cost(const Terms& terms) const;

 private:
  struct Variable {
    Integer if_false, if_true, either;
  };

  int variables_;
  double limbs_ = 0;  // Of the weight of all assignments.
  std::vector<Variable> by_variable_;
};

}  // namespace ienerve::nerve
