#include "bindings/module.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>

#include <cmath>

#include "bindings/convert.hpp"
#include "common/simd.hpp"

using namespace ienerve;
namespace nb = nanobind;
using namespace nb::literals;

namespace {

void bind_control(nb::module_& module) {
  const auto check_threads = [](int threads) {
    if (threads < 1) throw nb::value_error("at least one thread is needed");
  };
  const auto check_owner = [](const Control& control) {
    if (control.is_lease()) throw nb::attribute_error("the terms of a lease are fixed");
  };
  nb::class_<Control>(module, "Control")
      .def(
          "__init__",
          [=](Control* control, std::optional<double> seconds, std::size_t memory, int threads) {
            check_threads(threads);
            new (control) Control(seconds.value_or(INFINITY), memory, threads);
          },
          "seconds"_a = nb::none(), "memory"_a = Control().memory(), "threads"_a = 1)
      .def(
          "lease",
          [=](Control& parent, int threads, std::size_t set_aside, double share, bool progress) {
            check_threads(threads);
            return new Control(parent, {set_aside, std::clamp(share, 0.0, 1.0), threads, progress});
          },
          "threads"_a, "set_aside"_a = 0, "share"_a = 1.0, "shows_progress"_a = true,
          nb::keep_alive<0, 1>())
      .def("stop", &Control::stop)
      .def_prop_ro("stopped", &Control::stopped)
      .def_prop_ro("seconds_left", &Control::seconds_left)
      .def_prop_rw("progress", &Control::progress, &Control::report_progress)
      .def_prop_ro("branches", [](Control& control) { return control.branches().load(); })
      .def_prop_rw(
          "activity", [](Control& control) { return control.activity(); },
          [](Control& control, const std::string& name) { control.activity() = name; })
      .def_rw("proven", &Control::proven)
      .def_prop_rw("memory", &Control::memory,
                   [=](Control& control, std::size_t bytes) {
                     check_owner(control);
                     control.set_memory(bytes);
                   })
      .def_prop_rw(
          "threads", [](const Control& control) { return control.threads.load(); },
          [=](Control& control, int threads) {
            check_owner(control);
            control.threads = threads;
          });
}

void bind_simd(nb::module_& module) {
  module.def("instruction_sets", [] {
    auto names = bindings::empty<nb::list>();
    for (int level = 0; level <= int(best_simd()); level++) names.append(kSimdNames[level]);
    return names;
  });
  module.def("use_pext", [](bool uses) { return quick_pext.exchange(uses); });
  module.def("use_instruction_set", [](const std::string& name) {
    for (int level = 0; level <= int(best_simd()); level++)
      if (name == kSimdNames[level]) return active_simd.store(Simd(level));
    throw nb::value_error("this processor lacks that instruction set");
  });
}

}  // namespace

NB_MODULE(_native, module) {
  // An interrupted count leaves kernels' objects in a traceback at exit, which is no leak.
  nb::set_leak_warnings(false);
  prepare_thread(nullptr);
  bind_control(module);
  bind_simd(module);
  for (const bindings::Submodule* each : bindings::Submodule::all()) {
    nb::module_ submodule = module.def_submodule(each->name);
    each->fill(submodule);
  }
}
