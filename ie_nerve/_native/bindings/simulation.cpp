#include "bindings/columns.hpp"
#include "bindings/module.hpp"
#include "simulation/simulator.hpp"

namespace ienerve::bindings {
namespace {

using namespace simulation;

void construct(Simulator* simulator, const Netlist& netlist, Variable shown, bool makes_image,
               nb::handle goal, nb::handle kept, nb::handle weights, std::size_t image_bytes,
               nb::handle tuning) {
  Simulator::Options options{
      .shown = shown,
      .makes_image = makes_image,
      .goal = spells(goal, "marginals") ? Simulator::Goal::marginals
              : spells(goal, "samples") ? Simulator::Goal::samples
                                        : Simulator::Goal::count,
      .kept = to_variables(kept, shown),
      .weights = to_weights(weights, shown),
      .image_bytes = image_bytes,
      .most_inner = std::clamp(nb::cast<int>(tuning.attr("most_inner")), 1, kMostInner),
      .sparse_bits = std::min(nb::cast<int>(tuning.attr("sparse_bits")), 8),
      .cached_bits = nb::cast<int>(tuning.attr("cached_bits"))};
  if (options.goal != Simulator::Goal::marginals) options.kept.clear();
  const Graph graph(netlist);
  if (std::ranges::count(netlist.origins, Origin::quantified) ||
      graph.inputs > Simulator::kMostInputs)
    throw nb::value_error("a variable is quantified, or there are too many inputs");
  const auto is_hidden = [&](Variable each) { return each >= shown; };
  if (shown > netlist.origins.size() ||
      (makes_image ? shown > Simulator::kMostImaged
                   : std::ranges::any_of(graph.input_variables, is_hidden)))
    throw nb::value_error("the shown variables do not suit");
  for (const auto& [when_true, when_false] : options.weights)
    if (when_true.precision() || when_false.precision())
      throw nb::value_error("a weight is a ball");
  new (simulator) Simulator(graph, std::move(options));
}

const Submodule submodule("simulation", [](nb::module_& module) {
  module.attr("MOST_INPUTS") = Simulator::kMostInputs;
  module.attr("MOST_IMAGED") = Simulator::kMostImaged;
  nb::class_<Simulator>(module, "Simulator")
      .def("__init__", construct)
      .def_prop_ro("seconds", [](const Simulator& each) { return each.remaining_ticks() * 1e-9; })
      .def_prop_ro("may_end_early", &Simulator::may_end_early)
      .def_prop_ro("bytes", &Simulator::bytes)
      .def_prop_ro("slices", &Simulator::slices)
      .def_prop_ro("is_sparse", &Simulator::is_sparse)
      .def("run",
           [](Simulator& simulator, Control& control, double seconds) {
             return budgeted(control, seconds,
                             [&](Budget& budget) { return simulator.run(budget); });
           })
      .def("sums", [](const Simulator& simulator) { return from_numbers(simulator.sums()); })
      .def("draw", [](const Simulator& simulator, std::uint32_t number, compiled::Random& random,
                      Control& control) {
        auto columns = run_interruptibly([&] { return simulator.draw(number, random, control); });
        return from_columns(columns);
      });
});

}  // namespace
}  // namespace ienerve::bindings
