#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "bindings/columns.hpp"
#include "bindings/module.hpp"
#include "circuits/tape.hpp"
#include "circuits/valuation.hpp"
#include "search/counter.hpp"

namespace ienerve::bindings {
namespace {

using circuits::Circuit;
using circuits::Valuation;

Clause to_literals(nb::handle list, Variable variables) {
  Clause literals;
  for (const nb::handle each : list) {
    const auto literal = nb::cast<std::int32_t>(each);
    if (!literal || std::abs(std::int64_t{literal}) > variables)
      throw nb::value_error("no such variable");
    literals.push_back(from_dimacs(literal));
  }
  return literals;
}

Circuit join(Variable variables, nb::list parts) {
  std::vector<circuits::Graft> grafts;
  for (const nb::handle part : parts) {
    const Circuit& circuit = nb::cast<const Circuit&>(part[0]);
    std::vector<Clause> equals;
    for (const nb::handle list : nb::object(part[1]))
      if (equals.emplace_back(to_literals(list, variables)).empty())
        throw nb::value_error("a variable equals no literal");
    if (equals.size() != circuit.gates.leaves.variables)
      throw nb::value_error("the literals do not match the circuit's variables");
    grafts.push_back({&circuit, std::move(equals)});
  }
  return circuits::join(variables, grafts);
}

template <auto write>
void write_through(const Circuit& circuit, const std::vector<std::int32_t>& numbers,
                   nb::callable sink) {
  if (numbers.size() != circuit.gates.leaves.variables)
    throw nb::value_error("the numbers do not match the circuit's variables");
  write(circuit, numbers,
        [&](std::string_view text) { sink(nb::bytes(text.data(), text.size())); });
}

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def_static("recorded_by",
                  [](const search::Counter& counter) {
                    if (!counter.recorder()) throw nb::value_error("the search did not record");
                    return circuits::pruned(*counter.recorder(), counter.root());
                  })
      .def_static("false",
                  [](Variable variables) {
                    return Circuit{circuits::Recorder(variables), circuits::kFalse};
                  })
      .def_static("cube", circuits::cube)
      .def_static("join", join)
      .def_prop_ro("has_model", [](const Circuit& each) { return each.root != circuits::kFalse; })
      .def("write_d4", write_through<circuits::write_d4>)
      .def("write_c2d", write_through<circuits::write_c2d>);
}

void bind_valuation(nb::module_& module) {
  nb::class_<Valuation>(module, "Valuation")
      .def_static(
          "of",
          [](const Circuit& circuit, nb::handle pairs, Control& control) {
            std::vector<std::pair<Number, Number>> weights;
            for (const nb::handle pair : pairs)
              weights.emplace_back(to_number(nb::object(pair[0])), to_number(nb::object(pair[1])));
            if (!weights.empty() && weights.size() != circuit.gates.leaves.variables)
              throw nb::value_error("the weights do not match the circuit's variables");
            return run_interruptibly(
                [&] { return std::make_unique<Valuation>(circuit, weights, control); });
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
             nb::list counts;
             for (const Number& each :
                  run_interruptibly([&] { return valuation.marginals(control); }))
               counts.append(from_number(each));
             return counts;
           })
      .def("draw", [](const Valuation& valuation, std::uint32_t number, circuits::Random& random,
                      Control& control) {
        auto columns = run_interruptibly([&] { return valuation.draw(number, random, control); });
        return from_columns(columns);
      });
}

void bind_tape(nb::module_& module) {
  using circuits::Tape;
  nb::class_<Tape>(module, "Tape")
      .def("__init__",
           [](Tape* self, const tables::Plan& plan, nb::handle numbers) {
             std::vector<Variable> fixed = to_literals(numbers, plan.kinds.size());
             for (Variable& each : fixed) each = variable_of(each);
             if (std::ranges::count(plan.kinds, tables::Plan::Kind::hidden) || fixed.size() >= 64)
               throw nb::value_error("a variable is hidden, or too many are fixed");
             new (self) Tape(plan, std::move(fixed));
           })
      .def_prop_ro("entries", &Tape::entries)
      .def("marginals",
           [](const Tape& tape, const std::vector<Limb>& weights, Limb modulus, Control& control) {
             if (weights.size() != 2 * tape.variables() || modulus % 2 == 0 || modulus >> 62)
               throw nb::value_error("the weights or the modulus do not fit");
             return run_interruptibly([&] { return tape.marginals(weights, modulus, control); });
           });
}

const Submodule submodule("circuits", [](nb::module_& module) {
  bind_circuit(module);
  bind_valuation(module);
  bind_tape(module);
});

}  // namespace
}  // namespace ienerve::bindings
