#include <nanobind/stl/pair.h>
#include <nanobind/stl/unique_ptr.h>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "choices/sweep.hpp"
#include "choices/walk.hpp"

namespace ienerve::bindings {
namespace {

using namespace choices;

// What the two ways to count share.
struct Groups {
  Model model;
  Board board;
  Options options;
  std::size_t bundles, tight_sets, symmetries;
};

Options to_options(nb::handle tuning) {
  const auto whole = [&](const char* name) { return nb::cast<std::uint32_t>(tuning.attr(name)); };
  const auto real = [&](const char* name) { return nb::cast<double>(tuning.attr(name)); };
  return {
      .least_grouped = real("least_grouped"),
      .most_loose = real("most_loose"),
      .least_likeness = real("least_likeness"),
      .longest_group = std::clamp<std::uint32_t>(whole("longest_group"), 3, Board::kLongestGroup),
      .most_words = whole("most_words"),
      .most_key_words = whole("most_key_words"),
      .revised_size = whole("revised_size"),
      .slack = whole("slack"),
      .ticks_per_look = real("ticks_per_look"),
      .shrinking = real("shrinking"),
      .cache_ticks = real("cache_ticks"),
      .split_ticks = real("split_ticks")};
}

std::unique_ptr<Groups> find_groups(const Problem& problem, const Options& options,
                                    Budget& budget) {
  const std::optional<Structure> structure = find_structure(problem, options, budget);
  std::optional<Model> model;
  if (!structure || !(model = translate(problem, *structure, options, budget))) return nullptr;
  const std::size_t symmetries = break_symmetries(*model);
  model->shorten_groups(options.longest_group);
  Board board(*model);
  if (board.words > options.most_words) return nullptr;
  return std::make_unique<Groups>(Groups{std::move(*model), std::move(board), options,
                                         structure->bundles.size(), structure->tight_sets,
                                         symmetries});
}

template <class Counter>
nb::class_<Counter> bind_counter(nb::module_& module, const char* name) {
  return nb::class_<Counter>(module, name)
      .def("run",
           [](Counter& counter, Control& control, double seconds, std::size_t most_bytes) {
             Budget budget(control, seconds);
             const auto count = run_interruptibly([&] { return counter.run(budget, most_bytes); });
             return std::pair(count ? from_number(*count) : nb::none(), budget.spent() * 1e-9);
           })
      .def_prop_ro("bytes", &Counter::bytes);
}

const Submodule submodule("choices", [](nb::module_& module) {
  module.def(
      "find_groups", [](nb::handle source, nb::handle tuning, Control& control, double seconds) {
        const Problem problem = to_problem(source);
        const Options options = to_options(tuning);
        Budget budget(control, seconds);
        auto groups = run_interruptibly([&] { return find_groups(problem, options, budget); });
        return std::pair(std::move(groups), budget.exhausted());
      });

  nb::class_<Groups>(module, "Groups")
      .def_prop_ro("statistics",
                   [](const Groups& groups) {
                     const auto clauses =
                         std::ranges::count(groups.model.groups, Role::clause, &Group::role);
                     nb::dict named;
                     named["groups"] = groups.model.groups.size() - clauses;
                     named["other clauses"] = clauses;
                     named["bundles"] = groups.bundles;
                     named["tight sets"] = groups.tight_sets;
                     named["symmetries"] = groups.symmetries;
                     return named;
                   })
      .def(
          "walk",
          [](const Groups& groups) {
            return std::make_unique<Walk>(groups.model, groups.board, groups.options);
          },
          nb::keep_alive<0, 1>())
      .def(
          "sweep",
          [](const Groups& groups) -> std::unique_ptr<Sweep> {
            std::optional<Plan> plan = plan_sweep(groups.model, groups.options.most_key_words);
            return plan ? std::make_unique<Sweep>(groups.model, std::move(*plan)) : nullptr;
          },
          nb::keep_alive<0, 1>());

  bind_counter<Walk>(module, "Walk")
      .def_prop_ro("progress", &Walk::progress)
      .def_prop_ro("statistics", [](const Walk& walk) {
        nb::dict named;
        named["decisions"] = walk.statistics().decisions;
        named["cuts"] = walk.statistics().cuts;
        named["cache hits"] = walk.statistics().cache_hits;
        named["evictions"] = walk.statistics().evictions;
        return named;
      });

  bind_counter<Sweep>(module, "Sweep")
      .def_prop_ro("forecast", [](const Sweep& sweep) { return sweep.forecast() * 1e-9; })
      .def_prop_ro("statistics", [](const Sweep& sweep) {
        nb::dict named;
        named["states"] = sweep.states();
        return named;
      });
});

}  // namespace
}  // namespace ienerve::bindings
