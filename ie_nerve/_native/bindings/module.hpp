// Each file of bindings/ adds one submodule to ie_nerve._native, with a stub of the same name.
#pragma once

#include <nanobind/nanobind.h>

#include <vector>

namespace ienerve::bindings {

// Define one at namespace scope to add a submodule.
struct Submodule {
  using Fill = void (*)(nanobind::module_&);

  Submodule(const char* name, Fill fill) : name(name), fill(fill) { all().push_back(this); }

  static std::vector<const Submodule*>& all() {
    static std::vector<const Submodule*> submodules;
    return submodules;
  }

  const char* name;
  Fill fill;
};

}  // namespace ienerve::bindings
