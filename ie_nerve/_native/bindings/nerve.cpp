#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "nerve/count.hpp"
#include "nerve/estimate.hpp"
#include "nerve/spectrum.hpp"

namespace ienerve::bindings {
namespace {

using namespace nb::literals;
using nerve::Count;
using nerve::Tuning;

Problem to_unprojected_problem(nb::handle source) {
  Problem problem = to_problem(source);
  if (problem.hidden) throw nb::value_error("the nerve cannot count a projection");
  return problem;
}

void bind_tuning(nb::module_& module) {
  const Tuning usual;
  nb::class_<Tuning>(module, "Tuning")
      .def(
          "__init__",
          [usual](Tuning* tuning, int walk_terms, double walk_seconds, int table_variables,
                  double variable_bias, double factoring_bias, double solo_seconds) {
            if (walk_terms > usual.walk_terms || walk_seconds > usual.walk_seconds ||
                table_variables > usual.table_variables)
              throw nb::value_error("the kernels' limits can only be lowered");
            new (tuning) Tuning{.walk_terms = walk_terms,
                                .walk_seconds = walk_seconds,
                                .table_variables = table_variables,
                                .variable_bias = variable_bias,
                                .factoring_bias = factoring_bias,
                                .solo_seconds = solo_seconds};
          },
          "walk_terms"_a = usual.walk_terms, "walk_seconds"_a = usual.walk_seconds,
          "table_variables"_a = usual.table_variables, "variable_bias"_a = usual.variable_bias,
          "factoring_bias"_a = usual.factoring_bias, "solo_seconds"_a = usual.solo_seconds);
}

void bind_count(nb::module_& module) {
  nb::class_<Count>(module, "Count")
      .def(
          "__init__",
          [](Count* count, nb::handle problem, std::optional<int> levels,
             std::optional<Tuning> tuning) {
            if (levels && *levels < 1) throw nb::value_error("at least one level is needed");
            new (count) Count(to_unprojected_problem(problem), levels.value_or(nerve::kAllLevels),
                              tuning.value_or(Tuning()));
          },
          "problem"_a, "levels"_a = nb::none(), "tuning"_a = nb::none())
      .def(
          "advance",
          [](Count& count, Control& control, double seconds) {
            return run_interruptibly([&] { return count.advance(control, seconds); });
          },
          "control"_a, "seconds"_a)
      .def("bounds",
           [](const Count& count) {
             const auto [lower, upper] = count.bounds();
             return nb::make_tuple(from_number(lower), from_number(upper));
           })
      .def_prop_ro("seconds", &Count::seconds);
}

void fill(nb::module_& module) {
  bind_tuning(module);
  bind_count(module);
  module.def(
      "estimate_seconds",
      [](nb::handle source, Control& control) {
        const Problem problem = to_unprojected_problem(source);
        return run_interruptibly([&] { return nerve::estimate_seconds(problem, control); });
      },
      "problem"_a, "control"_a);
  module.def(
      "spectrum",
      [](int variables, const nb::bytes& packed, Control& control, std::optional<Tuning> tuning) {
        const PackedClauses clauses = to_clauses(packed, variables);
        return run_interruptibly([&] {
          return nerve::spectrum(clauses, variables, tuning.value_or(Tuning()), control);
        });
      },
      "variables"_a, "clauses"_a, "control"_a, "tuning"_a = nb::none());
  module.def(
      "estimate_faces",
      [](int variables, const nb::bytes& packed) {
        const PackedClauses clauses = to_clauses(packed, variables);
        return run_interruptibly([&] { return nerve::estimate_faces(clauses, variables); });
      },
      "variables"_a, "clauses"_a);
}

const Submodule submodule("nerve", fill);

}  // namespace
}  // namespace ienerve::bindings
