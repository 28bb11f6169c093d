#include <nanobind/stl/pair.h>
#include <nanobind/stl/unique_ptr.h>

#include <cmath>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "bindings/team.hpp"
#include "order/selectors.hpp"
#include "search/counter.hpp"

namespace ienerve::bindings {
namespace {

using search::Counter;
using Team = parallel::Team<Counter>;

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
          .batch_ticks = whole("batch_ticks"),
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

void name_numbers(const Counter::Statistics& numbers, nb::dict& named) {
  named["decisions"] = numbers.decisions;
  named["conflicts"] = numbers.conflicts;
  named["cache hits"] = numbers.cache_hits;
  named["evictions"] = numbers.evictions;
  named["taken back"] = numbers.taken_back;
  named["checks"] = numbers.checks;
  named["looks"] = numbers.looks;
  named["proofs"] = numbers.proofs;
}

Counter* seated(Team& team, std::size_t seat) {
  return without_gil([&] { return team.seated(seat); });
}

const Submodule submodule("search", [](nb::module_& module) {
  bind_decomposition(module);
  bind_team<Counter>(module, "Counter", name_numbers)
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
        return run_interruptibly([&] {
          return std::make_unique<Team>(std::make_unique<Counter>(problem, elimination, options));
        });
      }))
      .def("make_offers",
           [](Team& team, double ticks) {
             team.change_workers([&](Counter& each) { each.offer_ticks_per_variable = ticks; });
           })
      .def("offer",
           [](Team& team, std::size_t seat) -> nb::object {
             const Counter* const worker = seated(team, seat);
             if (!worker || !worker->has_offer()) return nb::none();
             const search::Offer& offer = *worker->offer();
             return nb::make_tuple(from_problem(offer.problem), offer.expected_seconds);
           })
      .def("accept",
           [](Team& team, std::size_t seat, nb::handle count, double seconds) {
             Counter* const worker = seated(team, seat);
             if (!worker) throw nb::value_error("nothing is on offer");
             worker->accept(to_number(count), seconds);
           })
      .def("bounds", [](const Team& team) {
        const auto [lower, upper] = run_interruptibly([&] { return team.bounds(); });
        return nb::make_tuple(from_number(lower), from_number(upper));
      });
});

}  // namespace
}  // namespace ienerve::bindings
