#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "diagrams/project.hpp"

namespace ienerve::bindings {
namespace {

const Submodule submodule("diagrams", [](nb::module_& module) {
  module.def("count", [](nb::handle source, std::uint64_t seed, Control& control, double seconds) {
    const Problem problem = to_problem(source);
    Budget budget(control, seconds);
    const auto count =
        run_interruptibly([&] { return diagrams::count_projection(problem, seed, budget); });
    return count ? from_number(*count) : nb::none();
  });
});

}  // namespace
}  // namespace ienerve::bindings
