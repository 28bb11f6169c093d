#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "bdd/sums/recovery.hpp"
#include "bdd/sums/sum_arrays.hpp"
#include "bindings/columns.hpp"
#include "bindings/module.hpp"

namespace ienerve::bindings {
namespace {

using namespace bdd;

Sum to_sum(nb::handle constraint) {
  Sum sum{to_literals(nb::object(constraint[0])),
          to_vector<std::int64_t>(nb::object(constraint[1])), nb::cast<std::int64_t>(constraint[2]),
          nb::cast<std::int64_t>(constraint[3])};
  if (sum.literals.size() != sum.coefficients.size()) throw nb::value_error("the lengths differ");
  std::int64_t total = 0;
  for (const std::int64_t each : sum.coefficients)
    if (each <= 0 || __builtin_add_overflow(total, each, &total) || total >> 62)
      throw nb::value_error("the coefficients must be positive, and their sum fit 62 bits");
  return sum;
}

nb::tuple from_sum(const Sum& sum) {
  std::vector<std::int32_t> literals;
  for (const Literal each : sum.literals) literals.push_back(to_dimacs(each));
  return nb::make_tuple(nb::tuple(nb::cast(literals)), nb::tuple(nb::cast(sum.coefficients)),
                        sum.least, sum.most);
}

std::unique_ptr<SumArrays> arrays(nb::handle constraints, std::shared_ptr<const Bdd> guide,
                                  nb::handle variables, nb::handle source, nb::handle name,
                                  double most_kept_bytes) {
  const Problem problem = to_problem(source);
  std::vector<Sum> sums;
  for (const nb::handle each : constraints) sums.push_back(to_sum(each));
  const std::vector<Variable> order = to_variables(variables, problem.variables);
  const SumArrays::Goal goal = spells(name, "marginals") ? SumArrays::Goal::marginals
                               : spells(name, "samples") ? SumArrays::Goal::samples
                               : spells(name, "models")  ? SumArrays::Goal::models
                                                         : SumArrays::Goal::count;
  if (!guide) {
    auto always = std::make_shared<Bdd>(Clause{});
    always->root = Bdd::kAlways;
    guide = std::move(always);
  }
  return run_interruptibly([&] {
    return make_sum_arrays({std::move(sums), guide, order}, order, problem, goal, most_kept_bytes);
  });
}

const Submodule submodule("sums", [](nb::module_& module) {
  module.def("as_bdd", [](nb::handle constraint, std::size_t most_nodes) {
    const Sum sum = to_sum(constraint);
    return run_interruptibly(
        [&] { return of_sum(sum.literals, sum.coefficients, sum.least, sum.most, most_nodes); });
  });
  module.def("recover", [](const Netlist& netlist, std::size_t least_inputs, Control& control,
                           double seconds) {
    if (std::ranges::count(netlist.is_claim, true)) throw nb::value_error("the netlist has claims");
    auto [found, work] = budgeted(control, seconds, [&](Budget& budget) {
      return recover_sums(netlist, least_inputs, budget);
    });
    if (!found) return nb::make_tuple(nb::none(), work);
    auto sums = empty<nb::list>();
    for (const Sum& each : found->sums) sums.append(from_sum(each));
    return nb::make_tuple(nb::make_tuple(sums, std::move(found->rest)), work);
  });

  module.def("arrays", arrays, nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg());
  nb::class_<SumArrays>(module, "Arrays")
      .def("run",
           [](SumArrays& self, Control& control, double seconds, std::size_t bytes) {
             return budgeted(control, seconds,
                             [&](Budget& budget) { return self.run(budget, bytes); });
           })
      .def_prop_ro("seconds", [](const SumArrays& self) { return 1e-9 * self.expected_ticks(); })
      .def_prop_ro("least_bytes", &SumArrays::least_bytes)
      .def_prop_ro("bytes", [](const SumArrays& self) { return std::size_t(self.bytes()); })
      .def_prop_ro("progress", &SumArrays::progress)
      .def_prop_ro("recomputes", &SumArrays::recomputes)
      .def("count", [](const SumArrays& self) { return from_number(self.count()); })
      .def("marginals", [](const SumArrays& self) { return from_numbers(self.marginals()); })
      .def("rows", &SumArrays::rows, nb::keep_alive<0, 1>())
      .def("draw", [](const SumArrays& self, std::uint32_t number, compiled::Random& random,
                      Control& control) {
        auto columns = run_interruptibly([&] { return self.draw(number, random, control); });
        return from_columns(columns);
      });
});

}  // namespace
}  // namespace ienerve::bindings
