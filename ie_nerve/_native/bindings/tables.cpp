#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "tables/eliminate.hpp"

namespace ienerve::bindings {
namespace {

using tables::Plan;

// Python numbers a plan's variables from 1, in the order of their elimination.
std::vector<Literal> to_literals(const Plan& plan, const std::vector<int>& numbers) {
  std::vector<Literal> literals;
  for (const int number : numbers) {
    if (!number || std::abs(std::int64_t{number}) > std::ssize(plan.kinds))
      throw nb::value_error("no such variable");
    literals.push_back(from_dimacs(number));
  }
  return literals;
}

std::vector<Variable> to_variables(const Plan& plan, const std::vector<int>& numbers) {
  std::vector<Variable> variables = to_literals(plan, numbers);
  for (Variable& each : variables) each = variable_of(each);
  return variables;
}

const Submodule submodule("tables", [](nb::module_& module) {
  nb::class_<Plan>(module, "Plan")
      .def_ro("width", &Plan::width)
      .def_ro("selectors", &Plan::selectors)
      .def("weights",
           [](const Plan& plan, int variable) {
             const Literal literal = to_literals(plan, {variable})[0];
             return nb::make_tuple(from_number(plan.weights[literal]),
                                   from_number(plan.weights[negation(literal)]));
           })
      .def("cost",
           [](const Plan& plan, const std::vector<int>& fixed) {
             const tables::Cost cost = plan.cost(to_variables(plan, fixed));
             return std::pair(cost.seconds, cost.peak_bytes);
           })
      .def("best_to_fix",
           [](const Plan& plan, const std::vector<int>& fixed) -> std::optional<Variable> {
             const Variable best = plan.best_to_fix(to_variables(plan, fixed));
             return best < plan.kinds.size() ? std::optional(best + 1) : std::nullopt;
           })
      .def("count", [](const Plan& plan, const std::vector<int>& fixed, Control& control,
                       double seconds) {
        const std::vector<Literal> literals = to_literals(plan, fixed);
        Budget budget(control, seconds);
        const auto count = run_interruptibly([&] { return eliminate(plan, literals, budget); });
        return nb::make_tuple(count ? from_number(*count) : nb::none(), budget.spent() * 1e-9);
      });

  module.def("plan", [](nb::handle source, std::size_t longest_plain, std::uint32_t widest,
                        std::uint64_t seed, nb::handle given, Control& control, double seconds) {
    const tables::Tuning tuning{nb::cast<std::size_t>(given.attr("partners_tried")),
                                nb::cast<double>(given.attr("segment_bits")),
                                nb::cast<double>(given.attr("least_segments"))};
    const Problem problem = to_problem(source);
    Budget budget(control, seconds);
    auto plan = run_interruptibly(
        [&] { return tables::make_plan(problem, longest_plain, widest, seed, tuning, budget); });
    return std::pair(std::move(plan), budget.spent() * 1e-9);
  });
});

}  // namespace
}  // namespace ienerve::bindings
