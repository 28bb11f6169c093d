#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>

#include "bdd/block_queue.hpp"
#include "bdd/sweep.hpp"
#include "bdd/sweep_order.hpp"
#include "bdd/tabulation.hpp"
#include "bdd/weigh.hpp"
#include "bindings/columns.hpp"
#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "bindings/sweep.hpp"

namespace ienerve::bindings {
namespace {

using namespace bdd;

void check_range(const Bdd& bdd, Variable variables) {
  for (const Literal literal : bdd.literals)
    if (variable_of(literal) >= variables) throw nb::value_error("no such variable");
}

Factors to_factors(nb::handle bdds, Variable variables) {
  auto factors = to_vector<Factors::value_type>(bdds);
  for (const auto& bdd : factors) check_range(*bdd, variables);
  return factors;
}

CompilerOptions to_compiler_options(nb::handle tuning) {
  return {.first_collection = nb::cast<std::size_t>(tuning.attr("first_collection")),
          .first_sifting = nb::cast<std::size_t>(tuning.attr("first_sifting")),
          .most_growth = nb::cast<double>(tuning.attr("most_growth")),
          .sifting_ratio = nb::cast<double>(tuning.attr("sifting_ratio")),
          .recovers_counters = nb::cast<bool>(tuning.attr("recovers_counters"))};
}

Likeness to_likeness(nb::handle name) {
  return spells(name, "any start") ? Likeness::any_start : Likeness::identical;
}

void bind_bdds(nb::module_& module) {
  nb::class_<Bdd>(module, "Bdd")
      .def_ro("symmetric", &Bdd::symmetric)
      .def_prop_ro("size", [](const Bdd& bdd) { return bdd.nodes.size(); })
      .def_prop_ro("literals",
                   [](const Bdd& bdd) {
                     std::vector<std::int32_t> numbers;
                     for (const Literal each : bdd.literals) numbers.push_back(to_dimacs(each));
                     return numbers;
                   })
      .def("weigh",
           [](const Bdd& bdd, nb::handle source, Control& control) {
             const Problem problem = to_problem(source);
             check_range(bdd, problem.variables);
             const auto [count, work] = budgeted(
                 control, INFINITY, [&](Budget& budget) { return weigh(bdd, problem, budget); });
             return count ? from_number(*count) : nb::none();
           })
      .def("circuit", [](const Bdd& bdd, Variable variables) {
        check_range(bdd, variables);
        return run_interruptibly([&] { return as_circuit(bdd, variables); });
      });
  module.def("of_parity", [](nb::handle literals) { return of_parity(to_literals(literals)); });
}

void bind_blocks(nb::module_& module) {
  nb::class_<BlockQueue>(module, "BlockQueue")
      .def_prop_ro("is_recovering_counter", &BlockQueue::is_recovering_counter)
      .def("run",
           [](BlockQueue& queue, Control& control, double seconds, std::size_t bytes) {
             return budgeted(control, seconds,
                             [&](Budget& budget) { return queue.run(budget, bytes); });
           })
      .def_prop_ro("factors", [](const BlockQueue& queue) { return queue.factors; })
      .def_prop_ro("bytes", &BlockQueue::bytes)
      .def_prop_ro("progress", &BlockQueue::progress)
      .def_prop_ro("statistics", [](const BlockQueue& queue) {
        auto named = empty<nb::dict>();
        named["collections"] = queue.statistics.collections;
        named["reorderings"] = queue.statistics.siftings;
        named["nodes"] = queue.statistics.most_nodes;
        named["counters"] = queue.statistics.counters;
        return named;
      });
  module.def("count_blocks", count_blocks);
  module.def("compile_netlist", [](const Netlist& netlist, nb::handle tuning, Control& control,
                                   double seconds) {
    const BlockOptions options{.as_one = nb::cast<bool>(tuning.attr("as_one")),
                               .follows_tree = nb::cast<bool>(tuning.attr("follows_tree")),
                               .seed = nb::cast<std::uint64_t>(tuning.attr("seed")),
                               .longest_plain = nb::cast<std::size_t>(tuning.attr("longest_plain")),
                               .most_levels = nb::cast<Variable>(tuning.attr("most_levels"))};
    const CompilerOptions compiling = to_compiler_options(tuning);
    return budgeted(control, seconds, [&](Budget& budget) {
      std::optional<Blocks> blocks = split_into_blocks(netlist, options, budget);
      return blocks ? std::make_unique<BlockQueue>(std::move(*blocks), compiling) : nullptr;
    });
  });
  module.def("conjoin",
             [](nb::handle factors, nb::handle order, Variable shown, nb::handle tuning) {
               Blocks one;
               Block& block = one.blocks.emplace_back();
               block.imports = to_vector<Factors::value_type>(factors);
               block.inputs = to_variables(order);
               for (Variable input = block.inputs.size(); input--;)
                 if (block.inputs[input] >= shown) block.quantified.push_back(input);
               return std::make_unique<BlockQueue>(std::move(one), to_compiler_options(tuning));
             });
}

void bind_sweeps(nb::module_& module) {
  bind_sweep<compiled::Sweep>(module);
  module.def("order_across_twins", [](nb::handle bdds, nb::handle source, nb::handle likeness) {
    const Problem problem = to_problem(source);
    const Factors factors = to_factors(bdds, problem.shown());
    const Likeness wanted = to_likeness(likeness);
    auto order = run_interruptibly([&] { return order_across_twins(factors, problem, wanted); });
    for (Variable& each : order) each++;
    return order;
  });
  module.def("sweep", [](nb::handle bdds, nb::handle given, nb::handle source, bool records,
                         nb::handle likeness) {
    const bool sorts_twins = !spells(likeness, "none");
    const Likeness wanted = to_likeness(likeness);
    const Problem problem = to_problem(source);
    const Factors factors = to_factors(bdds, problem.shown());
    const std::vector<Variable> order = to_variables(given, problem.shown());
    return run_interruptibly([&] {
      auto twins = sorts_twins ? std::make_unique<Twins>(factors, order, problem, wanted) : nullptr;
      if (twins && twins->families().empty()) twins.reset();
      auto sweep = make_sweep(factors, order, problem, twins.get(), records);
      return std::pair(std::move(sweep), std::move(twins));
    });
  });
  module.def("sweep_order",
             [](nb::handle bdds, Variable variables, nb::handle given, std::uint64_t seed,
                std::size_t most_tried, Control& control, double seconds) {
               const Factors factors = to_factors(bdds, variables);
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
               for (Variable& each : best) each++;
               return nb::make_tuple(best, least, work);
             });
}

void bind_twins(nb::module_& module) {
  nb::class_<Twins>(module, "Twins")
      .def_prop_ro("count",
                   [](const Twins& twins) {
                     std::size_t count = 0;
                     for (const Twins::Family& each : twins.families())
                       count += each.factors.size();
                     return count;
                   })
      .def_prop_ro("orbits", &Twins::orbits)
      .def("restore", [](const Twins& twins, nb::list list, std::size_t number) {
        compiled::Columns columns = to_columns(list, number);
        run_interruptibly([&] { return twins.restore(columns, number), true; });
        return from_columns(columns);
      });
}

void bind_tabulation(nb::module_& module) {
  nb::class_<Tabulation>(module, "Tabulation")
      .def("run",
           [](Tabulation& tables, Control& control, double seconds, std::size_t bytes) {
             return budgeted(control, seconds,
                             [&](Budget& budget) { return tables.run(budget, bytes); });
           })
      .def("count", [](const Tabulation& tables) { return from_number(tables.count()); })
      .def("circuit", &Tabulation::take_circuit)
      .def_ro("separator", &Tabulation::separator)
      .def_ro("expected_steps", &Tabulation::expected_steps)
      .def_prop_ro("bytes", &Tabulation::bytes)
      .def_prop_ro("progress", &Tabulation::progress);
  module.def("tabulate", [](nb::handle bdds, nb::handle source, bool records, std::size_t widest) {
    const Problem problem = to_problem(source);
    const Factors factors = to_factors(bdds, problem.shown());
    return run_interruptibly([&] { return make_tabulation(factors, problem, records, widest); });
  });
}

const Submodule submodule("bdd", [](nb::module_& module) {
  bind_bdds(module);
  nb::exception<FalseClaim>(module, "FalseClaim");
  bind_blocks(module);
  bind_twins(module);
  bind_sweeps(module);
  bind_tabulation(module);
});

}  // namespace
}  // namespace ienerve::bindings
