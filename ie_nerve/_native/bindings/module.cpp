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

template <class Value>
void bind_atomic(nb::class_<Control>& type, const char* name, std::atomic<Value> Control::* field) {
  type.def_prop_rw(
      name, [field](const Control& control) { return (control.*field).load(); },
      [field](Control& control, Value value) { control.*field = value; });
}

void bind_control(nb::module_& module) {
  nb::class_<Control> type(module, "Control");
  type.def(
          "__init__",
          [](Control* control, std::optional<double> seconds, std::size_t memory, int threads) {
            if (threads < 1) throw nb::value_error("at least one thread is needed");
            new (control) Control(seconds.value_or(INFINITY), memory, threads);
          },
          "seconds"_a = nb::none(), "memory"_a = Control().memory.load(), "threads"_a = 1)
      .def("stop", &Control::stop)
      .def_prop_ro("stopped", &Control::stopped)
      .def_prop_ro("seconds_left", &Control::seconds_left);
  bind_atomic(type, "memory", &Control::memory);
  bind_atomic(type, "threads", &Control::threads);
  bind_atomic(type, "progress", &Control::progress);
}

void bind_simd(nb::module_& module) {
  module.def("instruction_sets", [] {
    nb::list names;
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
  bind_control(module);
  bind_simd(module);
  for (const bindings::Submodule* each : bindings::Submodule::all()) {
    nb::module_ submodule = module.def_submodule(each->name);
    each->fill(submodule);
  }
}
