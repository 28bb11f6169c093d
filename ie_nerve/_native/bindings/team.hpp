// The methods that the teams of both engines have.
#pragma once

#include "bindings/convert.hpp"
#include "compiled/circuit.hpp"
#include "parallel/team.hpp"

namespace ienerve::bindings {

// For a call that takes the team's lock, which a thread may hold while it waits for Python's.
template <class Call>
auto without_gil(Call call) {
  const nb::gil_scoped_release released;
  return call();
}

// `name_numbers(statistics, named)` fills a dictionary.
template <class Worker, class NameNumbers>
nb::class_<parallel::Team<Worker>> bind_team(nb::module_& module, const char* name,
                                             NameNumbers name_numbers) {
  using Team = parallel::Team<Worker>;
  using namespace nb::literals;
  const auto report = [](const Team& team) { return without_gil([&] { return team.report(); }); };
  const auto recorded = [](const Team& team) -> const compiled::Circuit& {
    if (!team.first().circuit()) throw nb::value_error("it does not record");
    return *team.first().circuit();
  };
  return nb::class_<Team>(module, name)
      .def("set_seats",
           [](Team& team, std::size_t seats) {
             run_interruptibly([&] { return team.set_seats(seats), true; });
           })
      .def(
          "run",
          [](Team& team, Control& control, double seconds, std::size_t seat, double patience) {
            return budgeted(control, seconds,
                            [&](Budget& budget) { return team.run(seat, budget, patience); });
          },
          "control"_a, "seconds"_a, "seat"_a = 0, "patience"_a = 0.0)
      .def("vacate", [](Team& team, std::size_t seat) { without_gil([&] { team.vacate(seat); }); })
      .def("shrink",
           [](Team& team, std::size_t bytes) {
             const auto shrink = [&](Worker& each) { each.shrink(bytes); };
             run_interruptibly([&] { return team.change_workers(shrink), true; });
           })
      .def("circuit",
           [=](const Team& team) {
             return run_interruptibly([&] { return pruned(recorded(team)); });
           })
      .def_prop_ro("recorded", recorded)
      .def("count", [](const Team& team) { return from_number(team.count()); })
      .def_prop_ro("spent", [](const Team& team) { return team.ticks() * 1e-9; })
      .def_prop_ro("progress", [=](const Team& team) { return report(team).progress; })
      .def_prop_ro("bytes", [=](const Team& team) { return report(team).bytes; })
      .def_prop_ro("statistics", [=](const Team& team) {
        auto named = empty<nb::dict>();
        name_numbers(report(team).statistics, named);
        named["shared tasks"] = team.tasks();
        return named;
      });
}

}  // namespace ienerve::bindings
