#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "nerve/count.hpp"
#include "nerve/estimate.hpp"
#include "nerve/marginals.hpp"
#include "nerve/pruning/narrowing.hpp"
#include "nerve/sizes.hpp"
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

Tuning to_tuning(nb::handle source) {
  const auto real = [&](const char* name) { return nb::cast<double>(source.attr(name)); };
  const auto whole = [&](const char* name) { return nb::cast<int>(source.attr(name)); };
  const Tuning tuning = {
      .few_terms = whole("few_terms"),
      .walk_terms = whole("walk_terms"),
      .tree_terms = whole("tree_terms"),
      .table_variables = whole("table_variables"),
      .walk_seconds = real("walk_seconds"),
      .walk_share = real("walk_share"),
      .walk_overrun = real("walk_overrun"),
      .tree_share = real("tree_share"),
      .probe_walk_seconds = real("probe_walk_seconds"),
      .probe_bias = real("probe_bias"),
      .sorting_work = real("sorting_work"),
      .variable_bias = real("variable_bias"),
      .doubled_share = real("doubled_share"),
      .scanned_share = real("scanned_share"),
      .factoring_bias = real("factoring_bias"),
      .product_pairs = real("product_pairs"),
      .product_density = real("product_density"),
      .tying_share = real("tying_share"),
      .product_share = real("product_share"),
      .product_seconds = real("product_seconds"),
      .product_depth = whole("product_depth"),
      .factor_bytes = real("factor_bytes"),
      .sliced_bytes = real("sliced_bytes"),
      .most_residues = real("most_residues"),
      .rounds = nb::cast<bool>(source.attr("rounds")),
      .solo_seconds = real("solo_seconds"),
      .hopeless_seconds = real("hopeless_seconds"),
      .hopeless_meetings = real("hopeless_meetings"),
      .probe_seconds = real("probe_seconds"),
      .probe_share = real("probe_share"),
  };
  if (tuning.walk_terms > nerve::kMaxWalkTerms || tuning.tree_terms > nerve::kMaxTreeTerms ||
      tuning.walk_seconds > nerve::kMaxWalkSeconds ||
      tuning.table_variables > nerve::kMaxTableVariables)
    throw nb::value_error("the tuning passes a limit of the kernels");
  return tuning;
}

nb::object find_marginals(nb::handle source, std::uint32_t precision, nb::handle options,
                          Control& control) {
  const Problem problem = to_unprojected_problem(source);
  const Tuning tuning = to_tuning(options);
  const auto found = run_interruptibly([&]() -> std::optional<std::vector<Number>> {
    try {
      return nerve::marginals(problem, precision, tuning, control);
    } catch (const nerve::Stopped&) {
      return std::nullopt;
    }
  });
  return found ? nb::object(from_numbers(*found)) : nb::none();
}

void bind_count(nb::module_& module) {
  nb::class_<Count>(module, "Count")
      .def(
          "__init__",
          [](Count* count, nb::handle problem, nb::handle tuning) {
            new (count) Count(to_unprojected_problem(problem), to_tuning(tuning));
          },
          "problem"_a, "tuning"_a)
      .def(
          "advance",
          [](Count& count, Control& control, double seconds) {
            return run_interruptibly([&] { return count.advance(control, seconds); });
          },
          "control"_a, "seconds"_a)
      .def("bounds",
           [](const Count& count) {
             const auto [lower, upper] = run_interruptibly([&] { return count.bounds(); });
             return nb::make_tuple(from_number(lower), from_number(upper));
           })
      .def_prop_ro("seconds", &Count::seconds)
      .def_prop_ro("faces", &Count::faces);
}

void bind_narrowing(nb::module_& module) {
  using nerve::Narrowing;
  nb::class_<Narrowing>(module, "Narrowing")
      .def(
          "__init__",
          [](Narrowing* narrowing, nb::handle source, nb::handle options, Control& control) {
            const auto real = [&](const char* name) {
              return nb::cast<double>(options.attr(name));
            };
            const nerve::PruningTuning tuning = {
                .scan_work = real("scan_work"),
                .expansion_work = real("expansion_work"),
                .sparse_share = real("sparse_share"),
                .column_bytes = real("column_bytes"),
                .least_step = real("least_step"),
                .most_step = real("most_step"),
                .solo_seconds = real("solo_seconds"),
            };
            if (!(tuning.scan_work > 0 && tuning.least_step > 1 &&
                  tuning.most_step >= tuning.least_step))
              throw nb::value_error("with that tuning the tolerance would not sink");
            Problem problem = to_unprojected_problem(source);
            new (narrowing) Narrowing(run_interruptibly(
                [&] { return Narrowing(std::move(problem), tuning, control.memory()); }));
          },
          "problem"_a, "tuning"_a, "control"_a)
      .def(
          "advance",
          [](Narrowing& narrowing, Control& control, double seconds, double bits) {
            return run_interruptibly([&] { return narrowing.advance(control, seconds, bits); });
          },
          "control"_a, "seconds"_a, "bits"_a)
      .def("chance_bounds",
           [](Narrowing& narrowing) {
             const auto [least, most] =
                 run_interruptibly([&] { return narrowing.chance_bounds(); });
             return nb::make_tuple(from_number(least), from_number(most));
           })
      .def(
          "literal_chances",
          [](Narrowing& narrowing, Control& control, double seconds) {
            const auto found =
                run_interruptibly([&] { return narrowing.literal_chances(control, seconds); });
            return found ? nb::object(from_numbers(*found)) : nb::none();
          },
          "control"_a, "seconds"_a)
      .def_prop_ro("expected_terms", &Narrowing::expected_terms)
      .def_prop_ro("log_gap", &Narrowing::log_gap)
      .def_prop_ro("seconds", &Narrowing::seconds)
      .def_prop_ro("bytes", &Narrowing::bytes)
      .def_prop_ro("statistics", [](const Narrowing& narrowing) {
        const nerve::PruningStatistics& numbers = narrowing.statistics();
        auto named = empty<nb::dict>();
        named["scans"] = numbers.scans;
        named["sparse scans"] = numbers.sparse_scans;
        named["expansions"] = numbers.expansions;
        named["units"] = numbers.units;
        named["subtrees left out"] = numbers.left_out;
        return named;
      });
}

nb::object find_sizes(nb::handle source, nb::handle literals, nb::handle options,
                      Control& control) {
  const Tuning tuning = to_tuning(options);
  const Problem problem = to_unprojected_problem(source);
  if (!problem.weights.empty()) throw nb::value_error("sizes take no weights here");
  const Clause counted = to_literals(literals, problem.variables);
  const std::optional<Polynomial> found =
      run_interruptibly([&] { return nerve::sizes(problem, counted, tuning, control); });
  return found ? nb::object(from_polynomial(*found)) : nb::none();
}

void fill(nb::module_& module) {
  bind_count(module);
  bind_narrowing(module);
  module.def("marginals", find_marginals, "problem"_a, "precision"_a, "tuning"_a, "control"_a);
  module.def("sizes", find_sizes);
  module.def(
      "estimate_seconds",
      [](nb::handle source, nb::handle options, Control& control) {
        const Tuning tuning = to_tuning(options);
        const Problem problem = to_unprojected_problem(source);
        return run_interruptibly([&] { return nerve::estimate_seconds(problem, tuning, control); });
      },
      "problem"_a, "tuning"_a, "control"_a);
  module.def(
      "spectrum",
      [](int variables, const nb::bytes& packed, Control& control, nb::handle tuning) {
        nerve::WalkLimits limits;
        if (!tuning.is_none())
          limits = {to_tuning(tuning).walk_terms, to_tuning(tuning).walk_seconds};
        const PackedClauses clauses = to_clauses(packed, variables);
        return run_interruptibly(
            [&] { return nerve::spectrum(clauses, variables, limits, control); });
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
