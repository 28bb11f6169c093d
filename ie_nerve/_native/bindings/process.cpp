// What holding a process to its limits needs, and Python does not offer.
#include <nanobind/eval.h>

#include <cerrno>
#include <csignal>
#include <exception>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace ienerve::bindings {
namespace {

PyObject* empty_function = nullptr;
PyObject* last_words = nullptr;

// nanobind ends the process, in one of two ways, if its own tables cannot grow.
void end_if_refused(int) {
  if (errno != ENOMEM || !last_words) return;
  nb::gil_scoped_acquire gil;
  PyErr_Clear();
  PyObject_CallNoArgs(std::exchange(last_words, nullptr));
}

void on_fatal_allocation(nb::handle callback) {
  static std::terminate_handler usual_terminate = nullptr;
  static void (*usual_abort)(int) = nullptr;
  if (last_words) {
    std::set_terminate(usual_terminate);
    std::signal(SIGABRT, usual_abort);
    nb::handle(std::exchange(last_words, nullptr)).dec_ref();
  }
  if (callback.is_none()) return;
  last_words = callback.inc_ref().ptr();
  usual_abort = std::signal(SIGABRT, end_if_refused);
  usual_terminate = std::set_terminate([] {
    end_if_refused(0);
    usual_terminate();
  });
}

const Submodule submodule("process", [](nb::module_& module) {
  empty_function = nb::eval("lambda: None", nb::dict()).release().ptr();
  module.def("on_fatal_allocation", on_fatal_allocation, nb::arg().none());
  module.def(
      "raise_in",
      [](unsigned long thread, nb::handle kind) {
        PyThreadState_SetAsyncExc(thread, kind.is_none() ? nullptr : kind.ptr());
      },
      nb::arg(), nb::arg().none());
  module.def("use_one_heap", [] {
#ifdef __GLIBC__
    mallopt(M_ARENA_MAX, 1);
#endif
  });
  module.def("keep_freed_memory", [] {
#ifdef __GLIBC__
    // The most to which glibc raises these by itself, step by step, as large blocks are freed.
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  });
});

}  // namespace

// Entering any Python function delivers an exception that another thread has raised in this one.
bool has_python_raised() {
  nb::gil_scoped_acquire gil;
  return PyErr_Occurred() || PyErr_CheckSignals() ||
         !nb::steal(PyObject_CallNoArgs(empty_function)).is_valid();
}

}  // namespace ienerve::bindings
