#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>

#include "bindings/module.hpp"
#include "bindings/reduction.hpp"
#include "sat/solver.hpp"

namespace ienerve::bindings {
namespace {

Variable to_variable(nb::handle number, const Cnf& cnf) {
  const auto variable = nb::cast<std::int64_t>(number);
  if (variable < 1 || variable > cnf.variables) throw nb::value_error("no such variable");
  return variable - 1;
}

nb::tuple simplify_clauses(int variables, const nb::bytes& packed, const nb::dict& weights,
                           nb::handle shown, nb::handle tuning, bool record) {
  const PackedClauses clauses = to_clauses(packed, variables);
  Cnf cnf = run_interruptibly([&] { return Cnf(variables, unpack(clauses)); });
  configure(cnf, tuning, record);
  if (weights.size()) cnf.weights.assign(2 * cnf.variables, 1);
  for (const auto [number, pair] : weights)
    for (const int side : {0, 1})
      cnf.weights[positive(to_variable(number, cnf)) + side] = to_number(nb::object(pair[side]));
  if (!shown.is_none()) {
    cnf.hidden.flip();
    for (const nb::handle number : shown) cnf.hidden[to_variable(number, cnf)] = false;
  }
  const std::vector<Problem> parts = run_interruptibly([&] {
    simplify(cnf);
    return split_into_components(cnf);
  });
  return from_reduction(cnf, parts);
}

std::map<std::size_t, std::size_t> clause_lengths(int variables, const nb::bytes& packed) {
  std::map<std::size_t, std::size_t> counts;
  for_each_clause(to_clauses(packed, variables),
                  [&](PackedClauses each) { counts[each.size()]++; });
  return counts;
}

std::optional<bool> is_satisfiable(nb::handle source, Control& control, double seconds) {
  const Problem problem = to_problem(source);
  const sat::Verdict verdict = run_interruptibly([&] {
    sat::Solver solver(problem.variables);
    for (const Clause& clause : unpack(problem.clauses)) solver.add_clause(clause);
    std::vector<Variable> everything(problem.variables);
    std::iota(everything.begin(), everything.end(), 0);
    Budget budget(control, seconds);
    return solver.solve(everything, budget);
  });
  if (verdict == sat::Verdict::unknown) return std::nullopt;
  return verdict == sat::Verdict::satisfiable;
}

const Submodule submodule("simplify", [](nb::module_& module) {
  module.def("simplify", simplify_clauses, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
             nb::arg(), nb::arg());
  module.def("clause_lengths", clause_lengths);
  module.def("is_satisfiable", is_satisfiable);
});

}  // namespace
}  // namespace ienerve::bindings
