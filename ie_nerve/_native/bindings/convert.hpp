// Conversion and validation at the boundary between Python and the kernels.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>

#include "common/budget.hpp"
#include "common/literal.hpp"
#include "common/polynomial.hpp"

namespace ienerve::bindings {

namespace nb = nanobind;

// nanobind leaves an allocation unchecked in the constructors of `list` and `dict`, and ends the
// process if one fails as it fills a vector. These raise MemoryError.
template <class Container>
Container empty() {
  Container container;
  if (!container.is_valid()) throw nb::python_error();
  return container;
}

template <class Item>
std::vector<Item> to_vector(nb::handle items) {
  std::vector<Item> converted;
  for (const nb::handle each : items) converted.push_back(nb::cast<Item>(each));
  return converted;
}

inline bool spells(nb::handle text, const char* word) {
  return PyUnicode_Check(text.ptr()) && !PyUnicode_CompareWithASCIIString(text.ptr(), word);
}

Integer to_integer(nb::handle number);
nb::object from_integer(const Integer& number);

// Python has an int for an exact integer, and a Number for all else.
Number to_number(nb::handle number);
nb::object from_number(const Number& number);
nb::list from_numbers(std::span<const Number> numbers);

// Python has a list of all coefficients, from the constant on.
nb::list from_polynomial(const Polynomial& polynomial);

// From pairs of weights, of which there are none or one for each variable.
std::vector<std::pair<Number, Number>> to_weights(nb::handle pairs, std::size_t variables);

// From DIMACS literals, checked to stay within `variables`.
Clause to_literals(nb::handle numbers, std::int64_t variables = 1 << 30);
std::vector<Variable> to_variables(nb::handle numbers, std::int64_t variables = 1 << 30);

// A view of `packed`, checked to end in 0 and to stay within `variables`.
PackedClauses to_clauses(const nb::bytes& packed, int variables);
nb::bytes from_literals(std::span<const std::int32_t> literals);

// From an ie_nerve.reduce.problem.Problem.
Problem to_problem(nb::handle problem);
nb::tuple from_problem(const Problem& problem);

// Whether a signal handler has raised, or another thread has raised in this one.
bool has_python_raised();

// Runs `kernel` without the GIL. If Python raises meanwhile, as at Ctrl-C, the kernel's Control
// stops or the kernel is cut off, and the exception is raised from here.
template <class Kernel>
auto run_interruptibly(Kernel kernel) try {
  struct Watch {
    Watch() { prepare_thread(has_python_raised); }
    ~Watch() { host_check = nullptr; }
  };
  auto result = [&] {
    const Watch watch;
    nb::gil_scoped_release released;
    return kernel();
  }();
  if (PyErr_Occurred()) throw Interrupted{};
  return result;
} catch (...) {
  if (PyErr_Occurred()) throw nb::python_error();
  throw;
}

// Runs `kernel(budget)` in that way. Returns its result, and the seconds of work that it spent.
template <class Kernel>
auto budgeted(Control& control, double seconds, Kernel kernel) {
  Budget budget(control, seconds);
  auto result = run_interruptibly([&] { return kernel(budget); });
  return std::pair(std::move(result), budget.spent() * 1e-9);
}

}  // namespace ienerve::bindings
