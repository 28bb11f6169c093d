#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <set>

#include "bindings/columns.hpp"
#include "bindings/module.hpp"
#include "tables/eliminate.hpp"
#include "tables/pass.hpp"
#include "tables/sampler.hpp"

namespace ienerve::bindings {
namespace {

using namespace tables;

using SharedNetwork = std::shared_ptr<Network>;

nb::object find_plan(SharedNetwork network, std::size_t longest_plain, std::uint32_t widest,
                     std::uint64_t seed, nb::handle goal, std::uint32_t precision, nb::handle given,
                     Control& control, double seconds) {
  const Tuning tuning{nb::cast<std::size_t>(given.attr("partners_tried")),
                      nb::cast<double>(given.attr("segment_bits")),
                      nb::cast<double>(given.attr("least_segments")),
                      nb::cast<double>(given.attr("draw_margin"))};
  const Purpose purpose{spells(goal, "marginals") ? Purpose::Goal::marginals
                        : spells(goal, "samples") ? Purpose::Goal::samples
                        : spells(goal, "count")   ? Purpose::Goal::count
                                                  : Purpose::Goal::circuit,
                        precision};
  return nb::cast(budgeted(control, seconds, [&](Budget& budget) {
    return make_plan(network, longest_plain, widest, seed, purpose, tuning, budget);
  }));
}

Fixed to_fixed(const Plan& plan, nb::handle variables, nb::handle given) {
  const auto values = to_vector<std::uint32_t>(given);
  Fixed fixed;
  for (const Variable variable : to_variables(variables, plan.kinds.size())) {
    if (values.at(fixed.size()) >= plan.sizes[variable]) throw nb::value_error("no such value");
    fixed.emplace_back(variable, values[fixed.size()]);
  }
  return fixed;
}

auto make_sampler(const Plan& plan, nb::handle variables, nb::handle values, Control& control,
                  double seconds) {
  if (plan.purpose.goal != Purpose::Goal::samples || plan.arithmetic.precision ||
      plan.arithmetic.is_signed)
    throw nb::value_error("the plan is not for samples");
  const Fixed fixed = to_fixed(plan, variables, values);
  for (const auto& each : fixed)
    if (plan.kinds[each.first] != Plan::Kind::shown)
      throw nb::value_error("only shown variables can be fixed");
  const auto make =
      plan.entries == Plan::Entries::integers ? make_selector_sampler : make_bucket_sampler;
  return budgeted(control, seconds, [&](Budget& budget) -> std::unique_ptr<Sampler> {
    try {
      return make(plan, fixed, budget);
    } catch (const OutOfWork&) {
      return nullptr;
    }
  });
}

// With further bits on the way, lest the roundings of many factors add up.
Number constant_of(const Network& network, std::uint32_t precision) {
  if (network.constants.empty()) return 1;
  if (!precision) return product_of(network.constants);
  return product_of(network.constants, precision + 64).as_ball(precision);
}

void bind_networks(nb::module_& module) {
  nb::class_<Network>(module, "Network")
      .def("__init__",
           [](Network* self, nb::handle source) { new (self) Network(to_problem(source)); })
      .def_prop_ro("variables", [](const Network& network) { return network.core.variables; })
      .def_ro("conjunctions", &Network::conjunctions)
      .def_prop_ro("factors", [](const Network& network) { return network.factors.size(); })
      .def_prop_ro("clause_lengths",
                   [](const Network& network) {
                     std::set<std::size_t> lengths;
                     for_each_clause(network.core.clauses,
                                     [&](PackedClauses clause) { lengths.insert(clause.size()); });
                     return std::vector(lengths.begin(), lengths.end());
                   })
      .def("recovered", [](const Network& plain, Control& control, double seconds) {
        return budgeted(control, seconds,
                        [&](Budget& budget) { return recover_network(plain.core, budget); });
      });
}

// Python numbers a plan's variables from 1, in the order of their elimination.
const Submodule submodule("tables", [](nb::module_& module) {
  bind_networks(module);
  nb::class_<Plan>(module, "Plan")
      .def_ro("width", &Plan::width)
      .def_ro("selectors", &Plan::selectors)
      .def_prop_ro("network",
                   [](const Plan& plan) { return std::const_pointer_cast<Network>(plan.network); })
      .def("constant",
           [](const Plan& plan) {
             return from_number(run_interruptibly(
                 [&] { return constant_of(*plan.network, plan.arithmetic.precision); }));
           })
      .def("weights",
           [](const Plan& plan, nb::handle given) {
             const Variable variable = to_variables(nb::make_tuple(given), plan.kinds.size())[0];
             std::vector<Number> weights(plan.sizes[variable], plan.weights[positive(variable)]);
             weights[0] = plan.weights[negative(variable)];
             return from_numbers(weights);
           })
      .def("cost",
           [](const Plan& plan, nb::handle fixed) {
             const Cost cost = plan.cost(to_variables(fixed, plan.kinds.size()));
             return std::pair(cost.seconds, cost.peak_bytes);
           })
      .def("best_to_fix",
           [](const Plan& plan, nb::handle fixed) -> std::optional<Variable> {
             const std::vector<Variable> given = to_variables(fixed, plan.kinds.size());
             const Variable best = run_interruptibly([&] { return plan.best_to_fix(given); });
             return best < plan.kinds.size() ? std::optional(best + 1) : std::nullopt;
           })
      .def("eliminate",
           [](const Plan& plan, nb::handle variables, nb::handle values, Control& control,
              double seconds) {
             if (plan.entries == Plan::Entries::nodes) throw nb::value_error("it is for a circuit");
             const Fixed fixed = to_fixed(plan, variables, values);
             const auto [numbers, work] = budgeted(
                 control, seconds, [&](Budget& budget) { return eliminate(plan, fixed, budget); });
             return nb::make_tuple(numbers ? nb::object(from_numbers(*numbers)) : nb::none(), work);
           })
      .def("circuit",
           [](const Plan& plan, Control& control, double seconds) {
             if (plan.entries != Plan::Entries::nodes) throw nb::value_error("it is for numbers");
             return budgeted(control, seconds,
                             [&](Budget& budget) { return compile(plan, budget); });
           })
      .def("sampler", make_sampler);

  nb::class_<Sampler>(module, "Sampler")
      .def_prop_ro("bound",
                   [](const Sampler& sampler) {
                     const Dyadic bound = sampler.bound();
                     return nb::make_tuple(from_integer(bound.mantissa), bound.exponent);
                   })
      .def("draw", [](const Sampler& sampler, std::uint32_t number, compiled::Random& random,
                      Control& control) {
        auto columns = run_interruptibly([&] { return sampler.draw(number, random, control); });
        return from_columns(columns);
      });

  module.def("plan", find_plan);
});

}  // namespace
}  // namespace ienerve::bindings
