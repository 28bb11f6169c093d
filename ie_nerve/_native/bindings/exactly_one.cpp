#include <nanobind/stl/pair.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "bindings/sweep.hpp"
#include "bindings/team.hpp"
#include "exactly_one/backtracker.hpp"
#include "exactly_one/sweep.hpp"

namespace ienerve::bindings {
namespace {

using namespace exactly_one;
using Team = parallel::Team<Backtracker>;

// What the two ways to count share.
struct Groups {
  Model model;
  Board board;
  Options options;
  std::size_t bundles, tight_sets, supports;
  std::vector<Symmetry> symmetries;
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
      .split_ticks = real("split_ticks"),
      .batch_ticks = whole("batch_ticks"),
      .breaks_symmetries = nb::cast<bool>(tuning.attr("breaks_symmetries"))};
}

std::unique_ptr<Groups> find_groups(const Problem& problem, const Options& options,
                                    Budget& budget) {
  const std::optional<Structure> structure = find_structure(problem, options, budget);
  std::optional<Model> model;
  if (!structure || !(model = translate(problem, *structure, options, budget))) return nullptr;
  std::vector<Symmetry> symmetries;
  if (options.breaks_symmetries) symmetries = break_symmetries(*model);
  model->shorten_groups(options.longest_group);
  Board board(*model);
  if (board.words > options.most_words) return nullptr;
  return std::make_unique<Groups>(Groups{std::move(*model), std::move(board), options,
                                         structure->bundles.size(), structure->tight_sets,
                                         structure->supports, std::move(symmetries)});
}

const Submodule submodule("exactly_one", [](nb::module_& module) {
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
                     auto named = empty<nb::dict>();
                     named["groups"] = groups.model.groups.size() - clauses;
                     named["other clauses"] = clauses;
                     named["bundles"] = groups.bundles;
                     named["tight sets"] = groups.tight_sets;
                     named["supports"] = groups.supports;
                     named["symmetries"] = groups.symmetries.size();
                     return named;
                   })
      .def_prop_ro("symmetries", [](const Groups& groups) { return groups.symmetries; })
      .def_prop_ro("makers", [](const Groups& groups) { return groups.model.makers; })
      .def_prop_ro("weights",
                   [](const Groups& groups) { return from_numbers(groups.model.weights); })
      .def(
          "backtracker",
          [](const Groups& groups, bool records) {
            return std::make_unique<Team>(
                std::make_unique<Backtracker>(groups.model, groups.board, groups.options, records));
          },
          nb::keep_alive<0, 1>())
      .def(
          "sweep",
          [](const Groups& groups, bool records, bool as_decisions) -> std::unique_ptr<Sweep> {
            std::optional<Plan> plan = plan_sweep(groups.model, groups.options.most_key_words);
            const Record record = as_decisions ? Record::variables
                                  : records    ? Record::values
                                               : Record::count;
            return plan ? std::make_unique<Sweep>(groups.model, std::move(*plan), record) : nullptr;
          },
          nb::keep_alive<0, 1>());

  const auto name_numbers = [](const Backtracker::Statistics& numbers, nb::dict& named) {
    named["decisions"] = numbers.decisions;
    named["cuts"] = numbers.cuts;
    named["cache hits"] = numbers.cache_hits;
    named["evictions"] = numbers.evictions;
  };
  bind_team<Backtracker>(module, "Backtracker", name_numbers);

  bind_sweep<Sweep>(module).def_prop_ro("forecast",
                                        [](const Sweep& sweep) { return sweep.forecast() * 1e-9; });
});

}  // namespace
}  // namespace ienerve::bindings
