#include <nanobind/stl/pair.h>
#include <nanobind/stl/unique_ptr.h>

#include <cmath>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "order/selectors.hpp"
#include "search/counter.hpp"

namespace ienerve::bindings {
namespace {

using search::Counter;

std::optional<search::LookaheadOptions> to_lookahead(nb::handle tuning) {
  if (tuning.is_none()) return std::nullopt;
  const auto whole = [&](const char* name) { return nb::cast<std::uint32_t>(tuning.attr(name)); };
  const auto real = [&](const char* name) { return nb::cast<float>(tuning.attr(name)); };
  return search::LookaheadOptions{
      whole("weighing_rounds"), whole("most_passes"),
      real("pair_force"),       real("least_force"),
      real("length_factor"),    nb::cast<bool>(tuning.attr("splits_hidden"))};
}

search::Options to_options(nb::handle tuning, float closeness_weight) {
  const auto whole = [&](const char* name) { return nb::cast<std::uint32_t>(tuning.attr(name)); };
  return {.closeness_weight = closeness_weight,
          .conflict_weight = nb::cast<float>(tuning.attr("conflict_weight")),
          .fade_interval = whole("fade_interval"),
          .truth_table_variables =
              std::min(whole("truth_table_variables"), search::TruthTable::kMostVariables),
          .learnt_limit = whole("learnt_limit"),
          .sat_checks = whole("sat_checks"),
          .offer_shrinkage = nb::cast<float>(tuning.attr("offer_shrinkage")),
          .records = nb::cast<bool>(tuning.attr("records")),
          .lookahead = to_lookahead(tuning.attr("lookahead"))};
}

void bind_decomposition(nb::module_& module) {
  nb::class_<Elimination>(module, "Decomposition")
      .def_prop_ro("width", &Elimination::widest_bag)
      .def_prop_ro("log_size", &Elimination::log_size);
  module.def("decompose", [](nb::handle source, std::size_t longest_plain, std::uint32_t widest,
                             std::uint64_t seed, Control& control, double seconds) {
    const Problem problem = to_problem(source);
    return budgeted(control, seconds, [&](Budget& budget) {
      const Selected selected = with_selectors(problem, longest_plain, problem.variables);
      return min_fill(selected.variables, selected.clauses, {widest, seed, 0, 0}, budget);
    });
  });
}

nb::dict statistics(const Counter& counter) {
  const search::Statistics& numbers = counter.statistics();
  auto named = empty<nb::dict>();
  named["decisions"] = numbers.decisions;
  named["conflicts"] = counter.conflicts();
  named["cache hits"] = numbers.cache_hits;
  named["evictions"] = numbers.evictions;
  named["taken back"] = numbers.taken_back;
  named["checks"] = numbers.checks;
  named["looks"] = numbers.looks;
  return named;
}

const Submodule submodule("search", [](nb::module_& module) {
  bind_decomposition(module);
  nb::class_<Counter>(module, "Counter")
      .def(nb::new_([](nb::handle source, const Elimination& elimination, nb::handle tuning,
                       float closeness_weight) {
        const Problem problem = to_problem(source);
        if (elimination.variables < Variable(problem.variables))
          throw nb::value_error("the decomposition is of another problem");
        const search::Options options = to_options(tuning, closeness_weight);
        if (options.records && !problem.weights.empty())
          throw nb::value_error("a search that records takes no weights");
        if (options.lookahead && options.lookahead->splits_hidden && !options.records)
          throw nb::value_error("a search that splits on hidden variables cannot count");
        return run_interruptibly(
            [&] { return std::make_unique<Counter>(problem, elimination, options); });
      }))
      .def("run",
           [](Counter& counter, Control& control, double seconds) {
             return budgeted(control, seconds, [&](Budget& budget) { return counter.run(budget); });
           })
      .def("circuit",
           [](const Counter& counter) {
             if (!counter.circuit()) throw nb::value_error("the search did not record");
             return run_interruptibly([&] { return pruned(*counter.circuit()); });
           })
      .def_rw("offer_ticks_per_variable", &Counter::offer_ticks_per_variable)
      .def("offer",
           [](const Counter& counter) -> nb::object {
             const std::optional<search::Offer>& offer = counter.offer();
             if (!offer) return nb::none();
             return nb::make_tuple(from_problem(offer->problem), offer->expected_seconds);
           })
      .def("accept", [](Counter& counter, nb::handle count,
                        double seconds) { counter.accept(to_number(count), seconds); })
      .def("lend",
           [](Counter& counter) -> nb::object {
             const auto loan = counter.lend();
             if (!loan) return nb::none();
             return nb::make_tuple(loan->first, from_problem(loan->second));
           })
      .def("is_owed", &Counter::is_owed)
      .def("repay", [](Counter& counter, search::Loan loan,
                       nb::handle count) { counter.repay(loan, to_number(count)); })
      .def("bounds",
           [](const Counter& counter) {
             const auto [lower, upper] = run_interruptibly([&] { return counter.bounds(); });
             return nb::make_tuple(from_number(lower), from_number(upper));
           })
      .def_prop_ro("progress", &Counter::progress)
      .def_prop_ro("bytes", &Counter::bytes)
      .def_prop_ro("statistics", statistics);
});

}  // namespace
}  // namespace ienerve::bindings
