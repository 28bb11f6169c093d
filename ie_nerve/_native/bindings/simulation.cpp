#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "simulation/simulator.hpp"

namespace ienerve::bindings {
namespace {

using namespace simulation;

const Submodule submodule("simulation", [](nb::module_& module) {
  module.attr("MOST_INPUTS") = Simulator::kMostInputs;
  nb::class_<Simulator>(module, "Simulator")
      .def("__init__",
           [](Simulator* simulator, const Netlist& netlist, nb::handle kept) {
             const Graph graph(netlist);
             if (std::ranges::count(netlist.origins, Origin::quantified) ||
                 graph.inputs > Simulator::kMostInputs)
               throw nb::value_error("a variable is quantified, or there are too many inputs");
             new (simulator) Simulator(graph, to_variables(kept, netlist.origins.size()));
           })
      .def_prop_ro("estimate", [](const Simulator& each) { return each.estimated_ticks() * 1e-9; })
      .def("run", [](const Simulator& simulator, Control& control, double seconds) {
        return budgeted(control, seconds, [&](Budget& budget) { return simulator.run(budget); });
      });
});

}  // namespace
}  // namespace ienerve::bindings
