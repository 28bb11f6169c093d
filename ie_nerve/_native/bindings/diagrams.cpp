#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "diagrams/compilation.hpp"
#include "diagrams/sweep.hpp"
#include "diagrams/sweep_order.hpp"
#include "diagrams/weigh.hpp"

namespace ienerve::bindings {
namespace {

using namespace diagrams;
using Numbers = std::vector<std::int32_t>;

Clause to_literals(const Numbers& numbers, std::int64_t variables = 1 << 30) {
  Clause literals;
  for (const std::int64_t number : numbers) {
    if (!number || std::abs(number) > variables) throw nb::value_error("no such variable");
    literals.push_back(from_dimacs(number));
  }
  return literals;
}

std::vector<Variable> to_variables(const Numbers& numbers, std::int64_t variables = 1 << 30) {
  std::vector<Variable> named = to_literals(numbers, variables);
  for (Variable& each : named) each = variable_of(each);
  return named;
}

Numbers from_variables(std::span<const Variable> variables) {
  Numbers numbers;
  for (const Variable variable : variables) numbers.push_back(variable + 1);
  return numbers;
}

void check_range(const Function& function, Variable variables) {
  for (const Literal literal : function.literals)
    if (variable_of(literal) >= variables) throw nb::value_error("no such variable");
}

// Returns what the kernel does, and the seconds of work that it spent.
template <class Kernel>
auto budgeted(Control& control, double seconds, Kernel kernel) {
  Budget budget(control, seconds);
  auto result = run_interruptibly([&] { return kernel(budget); });
  return std::pair(std::move(result), budget.spent() * 1e-9);
}

nb::tuple from_count(const std::pair<std::optional<Number>, double>& result) {
  return nb::make_tuple(result.first ? from_number(*result.first) : nb::none(), result.second);
}

CompilerOptions to_compiler_options(nb::handle tuning) {
  return {.first_crowd = nb::cast<std::size_t>(tuning.attr("first_crowd")),
          .first_sifting = nb::cast<std::size_t>(tuning.attr("first_sifting")),
          .most_growth = nb::cast<double>(tuning.attr("most_growth")),
          .sifting_ratio = nb::cast<double>(tuning.attr("sifting_ratio")),
          .recovers_counters = nb::cast<bool>(tuning.attr("recovers_counters"))};
}

void bind_functions(nb::module_& module) {
  nb::class_<Function>(module, "Function")
      .def_ro("symmetric", &Function::symmetric)
      .def_prop_ro("size", [](const Function& function) { return function.nodes.size(); })
      .def_prop_ro("literals",
                   [](const Function& function) {
                     Numbers numbers;
                     for (const Literal each : function.literals)
                       numbers.push_back(to_dimacs(each));
                     return numbers;
                   })
      .def("weigh", [](const Function& function, nb::handle source, Control& control) {
        const Problem problem = to_problem(source);
        check_range(function, problem.variables);
        return from_count(budgeted(
            control, INFINITY, [&](Budget& budget) { return weigh(function, problem, budget); }));
      });
  module.def("of_parity", [](const Numbers& literals) { return of_parity(to_literals(literals)); });
  module.def("of_sum", [](const Numbers& literals, const std::vector<std::int64_t>& coefficients,
                          std::int64_t least, std::int64_t most, std::size_t most_nodes) {
    if (literals.size() != coefficients.size()) throw nb::value_error("the lengths differ");
    std::int64_t total = 0;
    for (const std::int64_t each : coefficients)
      if (each <= 0 || __builtin_add_overflow(total, each, &total))
        throw nb::value_error("the coefficients must be positive, and their sum fit 63 bits");
    const Clause terms = to_literals(literals);
    return run_interruptibly([&] { return of_sum(terms, coefficients, least, most, most_nodes); });
  });
}

void bind_circuits(nb::module_& module) {
  nb::enum_<Reading>(module, "Reading")
      .value("plain", Reading::plain)
      .value("cautious", Reading::cautious)
      .value("trusting", Reading::trusting);
  nb::exception<FalseClaim>(module, "FalseClaim");
  const auto how_many = [](Role role) {
    return [role](const Circuit& circuit) { return std::ranges::count(circuit.roles, role); };
  };
  nb::class_<Circuit>(module, "Circuit")
      .def_prop_ro("gates", how_many(Role::gate))
      .def_prop_ro("least_values", how_many(Role::least_value))
      .def_prop_ro("quantified", how_many(Role::quantified))
      .def_prop_ro("constraints", [](const Circuit& circuit) { return circuit.constraints.size(); })
      .def_prop_ro("outer", [](const Circuit& circuit) {
        Numbers numbers;
        for (Variable variable = 0; variable < circuit.roles.size(); variable++)
          if (circuit.roles[variable] == Role::outer) numbers.push_back(variable + 1);
        return numbers;
      });
  module.def("read_circuit", [](nb::handle source, const Numbers& pinned, Reading reading,
                                Control& control, double seconds) {
    const Problem problem = to_problem(source);
    const std::vector<Variable> kept = to_variables(pinned, problem.variables);
    return budgeted(control, seconds,
                    [&](Budget& budget) { return read_circuit(problem, kept, reading, budget); });
  });
}

void bind_compilations(nb::module_& module) {
  nb::class_<Compilation>(module, "Compilation")
      .def_prop_ro("is_counting", &Compilation::is_counting)
      .def("run",
           [](Compilation& compilation, Control& control, double seconds, std::size_t bytes) {
             return budgeted(control, seconds,
                             [&](Budget& budget) { return compilation.run(budget, bytes); });
           })
      .def_prop_ro("factors", [](const Compilation& compilation) { return compilation.factors; })
      .def_prop_ro("bytes", &Compilation::bytes)
      .def_prop_ro("progress", &Compilation::progress)
      .def_prop_ro("statistics", [](const Compilation& compilation) {
        nb::dict named;
        named["collections"] = compilation.statistics.collections;
        named["reorderings"] = compilation.statistics.siftings;
        named["nodes"] = compilation.statistics.most_nodes;
        named["counters"] = compilation.statistics.counters;
        return named;
      });
  module.def("compile_circuit", [](const Circuit& circuit, nb::handle tuning, Control& control,
                                   double seconds) {
    const BlockOptions options{.as_one = nb::cast<bool>(tuning.attr("as_one")),
                               .follows_tree = nb::cast<bool>(tuning.attr("follows_tree")),
                               .seed = nb::cast<std::uint64_t>(tuning.attr("seed")),
                               .longest_plain = nb::cast<std::size_t>(tuning.attr("longest_plain")),
                               .most_levels = nb::cast<Variable>(tuning.attr("most_levels"))};
    const CompilerOptions compiling = to_compiler_options(tuning);
    return budgeted(control, seconds, [&](Budget& budget) {
      std::optional<Blocks> blocks = split_into_blocks(circuit, options, budget);
      return blocks ? std::make_unique<Compilation>(std::move(*blocks), compiling) : nullptr;
    });
  });
  module.def("conjoin", [](const Factors& factors, const Numbers& order, std::int32_t shown,
                           nb::handle tuning) {
    Blocks one;
    Block& block = one.blocks.emplace_back();
    block.imports = factors;
    block.inputs = to_variables(order);
    for (Variable input = order.size(); input--;)
      if (order[input] > shown) block.quantified.push_back(input);
    return std::make_unique<Compilation>(std::move(one), to_compiler_options(tuning));
  });
}

void bind_sweeps(nb::module_& module) {
  nb::class_<Sweep>(module, "Sweep")
      .def("run",
           [](Sweep& sweep, Control& control, double seconds, std::size_t bytes) {
             return from_count(budgeted(control, seconds,
                                        [&](Budget& budget) { return sweep.run(budget, bytes); }));
           })
      .def_prop_ro("bytes", &Sweep::bytes)
      .def_prop_ro("progress", &Sweep::progress);
  module.def("sweep", [](const Factors& factors, const Numbers& order, nb::handle source) {
    const Problem problem = to_problem(source);
    for (const auto& function : factors) check_range(*function, problem.variables);
    return Sweep::over(factors, to_variables(order, problem.variables), problem);
  });
  module.def("sweep_order",
             [](const Factors& factors, Variable variables, const Numbers& given,
                std::uint64_t seed, std::size_t most_tried, Control& control, double seconds) {
               for (const auto& function : factors) check_range(*function, variables);
               std::vector<Variable> best = to_variables(given, variables);
               const auto [least, work] = budgeted(control, seconds, [&](Budget& budget) {
                 SweepOrders orders(factors, variables);
                 double lowest = orders.cost(best, budget);
                 // Further orders are not worth more work than the sweep would take.
                 while (budget.spent() < 5 * std::exp2(lowest)) {
                   const auto order = orders.greedy(seed++, most_tried, budget);
                   if (!order) break;
                   if (const double cost = orders.cost(*order, budget); cost < lowest)
                     lowest = cost, best = *order;
                 }
                 return lowest;
               });
               return nb::make_tuple(from_variables(best), least, work);
             });
}

const Submodule submodule("diagrams", [](nb::module_& module) {
  bind_functions(module);
  bind_circuits(module);
  bind_compilations(module);
  bind_sweeps(module);
});

}  // namespace
}  // namespace ienerve::bindings
