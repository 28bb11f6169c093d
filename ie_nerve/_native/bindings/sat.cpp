#include <nanobind/stl/optional.h>

#include "bindings/columns.hpp"
#include "bindings/module.hpp"
#include "cover/cover.hpp"

namespace ienerve::bindings {
namespace {

using sat::Oracle;

void add_clauses(Oracle& oracle, const nb::bytes& packed, nb::handle numbering) {
  const Clause own = to_literals(numbering, (1 << 30) - 1);
  const PackedClauses clauses = to_clauses(packed, own.size());
  run_interruptibly([&] {
    for_each_clause(clauses, [&](PackedClauses given) {
      Clause clause;
      for (const std::int32_t each : given) clause.push_back(own[std::abs(each) - 1] ^ (each < 0));
      oracle.add(std::move(clause));
    });
    return true;
  });
}

auto solve(Oracle& oracle, nb::handle literals, Control& control, double seconds) {
  const Clause assumed = to_literals(literals, oracle.variables());
  return budgeted(control, seconds, [&](Budget& budget) -> std::optional<bool> {
    const sat::Verdict verdict = oracle.ask(assumed, budget);
    if (verdict == sat::Verdict::unknown) return std::nullopt;
    return verdict == sat::Verdict::satisfiable;
  });
}

nb::list as_list(const Clause& clause) {
  auto literals = empty<nb::list>();
  for (const Literal each : clause) literals.append(to_dimacs(each));
  return literals;
}

nb::list decisions_among(Oracle& oracle, nb::handle literals) {
  return as_list(oracle.decisions_among(to_literals(literals, oracle.variables())));
}

nb::bytes model_of(const Oracle& oracle, Variable variables) {
  if (variables > oracle.variables()) throw nb::value_error("no such variable");
  std::vector<char> cells(variables);
  for (Variable each = 0; each < variables; each++)
    cells[each] = !is_negative(oracle.in_model(each));
  return nb::bytes(cells.data(), cells.size());
}

nb::object cover_of(Oracle& oracle, Variable shown, int strength, nb::handle given,
                    compiled::Random& random, Control& control) {
  const cover::Tuning tuning{nb::cast<double>(given.attr("least_shrinking")),
                             nb::cast<double>(given.attr("shrinking_share")),
                             nb::cast<double>(given.attr("dropped_share")),
                             nb::cast<int>(given.attr("fruitless_rounds"))};
  if (shown > oracle.variables() || strength < 1 || strength > cover::kMostStrength)
    throw nb::value_error("no such cover");
  std::optional<cover::Cover> found = run_interruptibly(
      [&] { return cover::find_cover(oracle, shown, strength, tuning, random, control); });
  if (!found) return nb::none();
  return nb::make_tuple(found->rows, from_columns(found->columns), found->first_rows);
}

const Submodule submodule("sat", [](nb::module_& module) {
  nb::class_<Oracle>(module, "Oracle")
      .def("__init__",
           [](Oracle* self, Variable variables) {
             if (variables >= 1 << 30) throw nb::value_error("too many variables");
             new (self) Oracle(variables);
           })
      .def_prop_ro("variables", [](const Oracle& oracle) { return oracle.variables(); })
      .def_prop_ro("bytes", [](const Oracle& oracle) { return oracle.bytes(); })
      .def("add",
           [](Oracle& oracle, nb::handle each) { oracle.add(to_literals(each, (1 << 30) - 1)); })
      .def("add_clauses", add_clauses)
      .def("solve", solve)
      .def("core", [](const Oracle& oracle) { return as_list(oracle.core()); })
      .def("decisions_among", decisions_among)
      .def("model", model_of)
      .def("cover", cover_of);
});

}  // namespace
}  // namespace ienerve::bindings
