// The result of simplification as Python sees it: (doublings, factors, parts).
#pragma once

#include <algorithm>

#include "bindings/convert.hpp"
#include "simplify/simplify.hpp"

namespace ienerve::bindings {

inline nb::tuple from_problem(const Problem& problem) {
  nb::list weights;
  for (const auto& [when_true, when_false] : problem.weights)
    weights.append(nb::make_tuple(from_integer(when_true), from_integer(when_false)));
  return nb::make_tuple(problem.variables, from_literals(problem.clauses),
                        std::ranges::count(problem.clauses, 0), nb::tuple(weights), problem.hidden);
}

inline nb::tuple from_reduction(const Cnf& cnf, const std::vector<Problem>& problems) {
  nb::list factors, parts;
  if (cnf.unsatisfiable) factors.append(0);
  for (const Integer& factor : cnf.factors) factors.append(from_integer(factor));
  for (const Problem& problem : problems) parts.append(from_problem(problem));
  return nb::make_tuple(cnf.doublings, factors, parts);
}

}  // namespace ienerve::bindings
