// Conversion and validation at the boundary between Python and the kernels.
#pragma once

#include <nanobind/nanobind.h>

#include "common/control.hpp"
#include "common/problem.hpp"

namespace ienerve::bindings {

namespace nb = nanobind;

Integer to_integer(nb::handle number);
nb::object from_integer(const Integer& number);

// Python has an int, a Gaussian or a Ball, of ie_nerve.counting.numbers.
Number to_number(nb::handle number);
nb::object from_number(const Number& number);

// A view of `packed`, checked to end in 0 and to stay within `variables`.
PackedClauses to_clauses(const nb::bytes& packed, int variables);
nb::bytes from_literals(std::span<const std::int32_t> literals);

// From an ie_nerve.counting.cnf_problem.Problem.
Problem to_problem(nb::handle problem);

// Runs `kernel` without the GIL. If a signal handler raises meanwhile, as Ctrl-C's does, the
// kernel's Control stops and the exception is raised from here.
template <class Kernel>
auto run_interruptibly(Kernel kernel) {
  struct Watch {
    Watch() {
      Control::signal_check = [] {
        nb::gil_scoped_acquire gil;
        return PyErr_Occurred() || PyErr_CheckSignals() != 0;
      };
    }
    ~Watch() { Control::signal_check = nullptr; }
  };
  auto result = [&] {
    const Watch watch;
    nb::gil_scoped_release released;
    return kernel();
  }();
  if (PyErr_Occurred()) throw nb::python_error();
  return result;
}

}  // namespace ienerve::bindings
