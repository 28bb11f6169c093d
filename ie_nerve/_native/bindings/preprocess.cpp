#include "preprocess/preprocess.hpp"

#include "bindings/module.hpp"
#include "bindings/reduction.hpp"

namespace ienerve::bindings {
namespace {

// Runs one pass and simplifies after it. Returns the seconds of work that the pass spent.
template <class Pass>
double apply(Cnf& cnf, Control& control, double seconds, Pass pass) {
  return run_interruptibly([&] {
    Budget budget(control, seconds);
    if (!cnf.unsatisfiable) pass(budget);
    simplify(cnf);
    return budget.spent() * 1e-9;
  });
}

const Submodule submodule("preprocess", [](nb::module_& module) {
  using namespace preprocess;
  nb::class_<Cnf>(module, "Workpiece")
      .def("__init__",
           [](Cnf* cnf, nb::handle source, nb::handle tuning, bool record) {
             const Problem problem = to_problem(source);
             configure(*new (cnf) Cnf(problem), tuning, record);
             simplify(*cnf);
           })
      .def_prop_ro("size",
                   [](const Cnf& cnf) {
                     const std::vector<Variable> used = cnf.used_variables();
                     const auto is_hidden = [&](Variable each) -> bool { return cnf.hidden[each]; };
                     return nb::make_tuple(used.size(), std::ranges::count_if(used, is_hidden),
                                           cnf.literal_count());
                   })
      .def("sweep",
           [](Cnf& cnf, Control& control, double seconds, std::uint64_t conflicts) {
             return apply(cnf, control, seconds,
                          [&](Budget& budget) { sweep(cnf, conflicts, budget); });
           })
      .def("vivify",
           [](Cnf& cnf, Control& control, double seconds, std::size_t shortest_dropped,
              std::uint64_t seed) {
             return apply(cnf, control, seconds,
                          [&](Budget& budget) { vivify(cnf, shortest_dropped, seed, budget); });
           })
      .def("eliminate",
           [](Cnf& cnf, Control& control, double seconds, std::uint64_t conflicts,
              std::size_t growth, std::size_t hidden_growth, std::size_t longest_resolvent,
              bool keep_shown) {
             return apply(cnf, control, seconds, [&](Budget& budget) {
               eliminate_variables(
                   cnf, {growth, hidden_growth, longest_resolvent, conflicts, keep_shown}, budget);
             });
           })
      .def("reveal",
           [](Cnf& cnf, Control& control, double seconds, std::uint64_t conflicts) {
             return apply(cnf, control, seconds, [&](Budget& budget) {
               reveal_defined_variables(cnf, conflicts, budget);
             });
           })
      .def("unblock",
           [](Cnf& cnf, Control& control, double seconds) {
             return apply(cnf, control, seconds,
                          [&](Budget& budget) { remove_blocked_clauses(cnf, budget); });
           })
      .def("split", [](Cnf cnf) { return from_reduction(cnf, split_into_components(cnf)); });
});

}  // namespace
}  // namespace ienerve::bindings
