#include <nanobind/stl/optional.h>
#include <nanobind/stl/unique_ptr.h>

#include "bindings/columns.hpp"
#include "bindings/module.hpp"
#include "compiled/alignment.hpp"
#include "compiled/projection.hpp"
#include "compiled/ranking.hpp"
#include "compiled/rewriting.hpp"
#include "compiled/sizes.hpp"
#include "compiled/storage.hpp"
#include "compiled/trellis.hpp"
#include "compiled/valuation.hpp"

namespace ienerve::bindings {
namespace {

using namespace compiled;

Circuit join_parts(Variable variables, nb::handle given, nb::list parts) {
  const Clause units = to_literals(given, variables);
  std::vector<Graft> grafts;
  for (const nb::handle part : parts) {
    grafts.push_back({&nb::cast<const Circuit&>(part[0]), {}});
    for (const nb::handle list : nb::object(part[1]))
      grafts.back().equals.push_back(to_literals(list, variables));
    if (grafts.back().equals.size() != grafts.back().circuit->leaves.variables)
      throw nb::value_error("the literals do not match the circuit's variables");
  }
  return run_interruptibly([&] { return join(variables, units, grafts); });
}

void add_free(Circuit& circuit, nb::handle numbers) {
  std::vector<Node> factors = to_variables(numbers, circuit.leaves.variables);
  for (Node& each : factors) each = circuit.leaves.of_free(each);
  factors.push_back(circuit.root);
  circuit.root = circuit.product(factors);
}

std::vector<std::int32_t> to_numbers(const Circuit& circuit, nb::handle given) {
  auto numbers = to_vector<std::int32_t>(given);
  if (numbers.size() != circuit.leaves.variables)
    throw nb::value_error("the numbers do not match the circuit's variables");
  return numbers;
}

template <auto write>
void write_through(const Circuit& circuit, nb::handle numbers, nb::callable sink) {
  write(circuit, to_numbers(circuit, numbers),
        [&](std::string_view text) { sink(nb::bytes(text.data(), text.size())); });
}

nb::bytes store(const Circuit& circuit) {
  const std::vector<std::uint32_t> words = run_interruptibly([&] { return stored(circuit); });
  return nb::bytes(words.data(), 4 * words.size());
}

std::optional<Circuit> restore(const nb::bytes& packed, Variable variables) {
  if (packed.size() % 4) return std::nullopt;
  const std::span words(static_cast<const std::uint32_t*>(packed.data()), packed.size() / 4);
  return run_interruptibly([&] { return restored(words, variables); });
}

std::optional<Circuit> restrict_to(const Circuit& circuit, nb::handle literals, nb::handle given) {
  const Clause assumed = to_literals(literals, circuit.leaves.variables);
  const std::vector<Variable> shown = to_variables(given, circuit.leaves.variables);
  return run_interruptibly([&] { return restricted(circuit, assumed, shown); });
}

nb::tuple encode(const Circuit& circuit, nb::handle given, std::int32_t variables) {
  const std::vector<std::int32_t> numbers = to_numbers(circuit, given);
  const auto clauses = run_interruptibly([&] { return as_clauses(circuit, numbers, variables); });
  return nb::make_tuple(variables, from_literals(clauses));
}

nb::tuple rank(const Circuit& circuit, nb::handle pairs, std::size_t number, Control& control) {
  const auto weights = to_weights(pairs, circuit.leaves.variables);
  Ranking ranking =
      run_interruptibly([&] { return heaviest_models(circuit, weights, number, control); });
  auto ratios = empty<nb::list>();
  for (const auto& [above, below] : ranking.ratios)
    ratios.append(nb::make_tuple(from_integer(above), from_integer(below)));
  return nb::make_tuple(ratios, from_columns(ranking.columns));
}

std::vector<std::uint32_t> by_literal(const Circuit& circuit, nb::handle given) {
  auto numbers = to_vector<std::uint32_t>(given);
  if (numbers.size() != 2 * std::size_t{circuit.leaves.variables})
    throw nb::value_error("the numbers do not match the literals");
  return numbers;
}

nb::tuple align(const Circuit& circuit, nb::handle given) {
  const auto places = by_literal(circuit, given);
  Aligned found = run_interruptibly([&] { return aligned(circuit, places); });
  auto shifts = empty<nb::list>();
  for (const std::int64_t each : found.shifts) shifts.append(each);
  return nb::make_tuple(std::move(found.circuit), shifts, found.places);
}

nb::list count_by_size(const Circuit& circuit, nb::handle pairs, nb::handle given,
                       std::uint32_t precision, Control& control) {
  const auto weights = to_weights(pairs, circuit.leaves.variables);
  const auto degrees = by_literal(circuit, given);
  return from_polynomial(run_interruptibly(
      [&] { return counts_by_size(circuit, weights, degrees, precision, control); }));
}

void bind_circuit(nb::module_& module) {
  nb::exception<NoDecision>(module, "NoDecision");
  nb::class_<Circuit>(module, "Circuit")
      .def("__init__",
           [](Circuit* self, Variable variables, bool has_model) {
             if (variables >= 1 << 30) throw nb::value_error("too many variables");
             (new (self) Circuit(variables))->root = has_model ? kTrue : kFalse;
           })
      .def_static("join", join_parts)
      .def_static("restored", restore)
      .def("stored", store)
      .def("restricted", restrict_to)
      .def("as_clauses", encode)
      .def("aligned", align)
      .def("heaviest", rank)
      .def("sizes", count_by_size)
      .def("add_free", add_free)
      .def_prop_ro("has_only_decisions", &Circuit::has_only_decisions)
      .def_prop_ro("has_model", [](const Circuit& each) { return each.root != kFalse; })
      .def_prop_ro("bytes", &Circuit::bytes)
      .def("write_d4", write_through<write_d4>)
      .def("write_c2d", write_through<write_c2d>);
}

void bind_valuation(nb::module_& module) {
  nb::class_<Valuation>(module, "Valuation")
      .def_static(
          "of",
          [](const Circuit& circuit, nb::handle pairs, std::uint32_t precision, Control& control) {
            const auto weights = to_weights(pairs, circuit.leaves.variables);
            return run_interruptibly(
                [&] { return std::make_unique<Valuation>(circuit, weights, precision, control); });
          },
          nb::keep_alive<0, 1>())
      .def(
          "assuming",
          [](const Valuation& base, nb::handle literals, Control& control) {
            const Clause assumed = to_literals(literals, base.variables());
            return run_interruptibly(
                [&] { return std::make_unique<Valuation>(base, assumed, control); });
          },
          nb::keep_alive<0, 1>())
      .def("count", [](const Valuation& valuation) { return from_number(valuation.count()); })
      .def("marginals",
           [](const Valuation& valuation, Control& control) {
             return from_numbers(run_interruptibly([&] { return valuation.marginals(control); }));
           })
      .def("gradient",
           [](const Valuation& valuation, nb::list units, Control& control) {
             auto slopes = run_interruptibly([&] { return valuation.gradient(control); });
             slopes.resize(units.size());
             for (std::size_t at = 0; at < slopes.size(); at++)
               slopes[at] *= to_number(nb::object(units[at]));
             return from_numbers(slopes);
           })
      .def("draw", [](const Valuation& valuation, std::uint32_t number, Random& random,
                      Control& control) {
        auto columns = run_interruptibly([&] { return valuation.draw(number, random, control); });
        return from_columns(columns);
      });
}

Makers to_makers(nb::handle lists) {
  Makers makers;
  for (const nb::handle each : lists) makers.push_back(to_vector<Variable>(each));
  return makers;
}

void bind_projection(nb::module_& module) {
  nb::class_<Projection>(module, "Projection")
      .def_ro_static("MOST_SHOWN", &Projection::kMostShown)
      .def_static(
          "of",
          [](const Circuit& circuit, nb::handle lists) {
            const Makers makers = to_makers(lists);
            return run_interruptibly([&] { return make_projection(circuit, makers); });
          },
          nb::keep_alive<0, 1>())
      .def("run",
           [](Projection& projection, Control& control, double seconds, std::size_t bytes) {
             return budgeted(control, seconds,
                             [&](Budget& budget) { return projection.run(budget, bytes); });
           })
      .def("circuit",
           [](const Projection& projection) {
             return run_interruptibly([&] { return projection.circuit(); });
           })
      .def_static(
          "least_steps",
          [](const Circuit& circuit, nb::handle lists) {
            const Makers makers = to_makers(lists);
            return run_interruptibly([&] { return least_projection_steps(circuit, makers); });
          })
      .def_prop_ro("models", &Projection::models)
      .def_prop_ro("progress", &Projection::progress)
      .def_prop_ro("bytes", &Projection::bytes);
}

const Submodule submodule("compiled", [](nb::module_& module) {
  bind_circuit(module);
  bind_valuation(module);
  bind_projection(module);
});

}  // namespace
}  // namespace ienerve::bindings
