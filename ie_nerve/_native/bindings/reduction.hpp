// The result of simplification as Python sees it: (doublings, factors, parts, way back).
#pragma once

#include <algorithm>

#include "bindings/convert.hpp"
#include "simplify/simplify.hpp"

namespace ienerve::bindings {

inline nb::tuple from_problem(const Problem& problem) {
  nb::list weights;
  for (const auto& [when_true, when_false] : problem.weights)
    weights.append(nb::make_tuple(from_number(when_true), from_number(when_false)));
  return nb::make_tuple(problem.variables, from_literals(problem.clauses),
                        std::ranges::count(problem.clauses, 0), nb::tuple(weights), problem.hidden);
}

inline void configure(Cnf& cnf, nb::handle tuning, bool record) {
  const auto whole = [&](const char* name) { return nb::cast<int>(tuning.attr(name)); };
  cnf.options = {.merging_rounds = whole("merging_rounds"),
                 .subsumption_steps = whole("subsumption_steps"),
                 .subsumption_steps_per_literal = whole("subsumption_steps_per_literal"),
                 .gathered_size = Variable(whole("gathered_size")),
                 .largest_gathering = Variable(whole("largest_gathering"))};
  if (record) cnf.way_back.emplace();
}

inline nb::object from_way_back(const Cnf& cnf) {
  if (!cnf.way_back) return nb::none();
  nb::list numberings;
  for (const auto& numbering : cnf.way_back->numberings)
    numberings.append(from_literals(numbering));
  return nb::make_tuple(cnf.variables, numberings, from_literals(cnf.way_back->free),
                        from_literals(cnf.way_back->stack));
}

inline nb::tuple from_reduction(const Cnf& cnf, const std::vector<Problem>& problems) {
  nb::list factors, parts;
  if (cnf.unsatisfiable) factors.append(0);
  for (const Number& factor : cnf.factors) factors.append(from_number(factor));
  for (const Problem& problem : problems) parts.append(from_problem(problem));
  return nb::make_tuple(cnf.doublings, factors, parts, from_way_back(cnf));
}

}  // namespace ienerve::bindings
