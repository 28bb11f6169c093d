#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <utility>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "compiled/storage.hpp"
#include "formula/tokenizer.hpp"

namespace ienerve::bindings {
namespace {

using namespace nb::literals;
using reader::Tokenizer;

// In the order of Tokenizer::Event. Strings, because an enum would cost an import at start-up.
constexpr const char* kEventNames[] = {"end of chunk", "directive", "not a literal",
                                       "large variable", "long line"};

nb::tuple scan(Tokenizer& tokenizer, const nb::bytes& chunk, std::size_t position) {
  if (position > chunk.size()) throw nb::value_error("the position is outside the chunk");
  std::string_view text(chunk.c_str() + position, chunk.size() - position);
  const Tokenizer::Event event = tokenizer.scan(text);
  const std::size_t length = event == Tokenizer::Event::kEndOfChunk ? 0 : tokenizer.found.size();
  return nb::make_tuple(kEventNames[int(event)], nb::bytes(tokenizer.found.data(), length),
                        chunk.size() - text.size());
}

nb::bytes take(std::vector<std::int32_t>& literals) {
  nb::bytes packed = from_literals(literals);
  literals.clear();
  return packed;
}

void begin_circuit(Tokenizer& tokenizer, std::int64_t most_variables, std::int64_t most_edges,
                   bool trusts_header) {
  if (most_variables >= 1 << 30 || most_edges >= 1 << 30) throw nb::value_error("limits too high");
  tokenizer.circuit.emplace(reader::NnfLimits{most_variables, most_edges}, trusts_header);
  tokenizer.circuit->add_line(tokenizer.found, tokenizer.line);
}

nb::tuple take_circuit(Tokenizer& tokenizer) {
  reader::NnfReader source = std::move(tokenizer.circuit.value());
  tokenizer.circuit.reset();
  const auto [words, numbers] = run_interruptibly([&] {
    reader::Smoothed found = reader::smoothed(source.finish(), source.limits.size);
    return std::pair(compiled::stored(found.circuit), std::move(found.numbers));
  });
  return nb::make_tuple(nb::bytes(words.data(), 4 * words.size()), from_literals(numbers),
                        source.header ? nb::cast(source.header->variables) : nb::none());
}

bool are_clauses(const nb::bytes& packed, int variables) try {
  to_clauses(packed, variables);
  return true;
} catch (const nb::builtin_exception&) {
  return false;
}

// The cause quotes the user's bytes, which need not be UTF-8.
void translate_bad_circuit(const std::exception_ptr& thrown, void* type) {
  try {
    std::rethrow_exception(thrown);
  } catch (const reader::BadCircuit& error) {
    const nb::bytes cause(error.cause.data(), error.cause.size());
    PyErr_SetObject(static_cast<PyObject*>(type), nb::make_tuple(cause, error.line).ptr());
  }
}

const Submodule submodule("reader", [](nb::module_& module) {
  PyObject* const type = PyErr_NewException("ie_nerve._native.reader.BadCircuit", nullptr, nullptr);
  module.attr("BadCircuit") = nb::handle(type);
  nb::register_exception_translator(translate_bad_circuit, type);
  module.def("are_clauses", are_clauses);
  nb::class_<Tokenizer>(module, "Tokenizer")
      .def(nb::init<std::vector<std::string>, std::size_t>(), "keywords"_a, "line_limit"_a)
      .def("scan", scan, "chunk"_a, "position"_a)
      .def("begin_circuit", begin_circuit)
      .def("take_circuit", take_circuit)
      .def("close", &Tokenizer::close)
      .def("abandon_clause", &Tokenizer::abandon_clause)
      .def("take_clauses", [](Tokenizer& tokenizer) { return take(tokenizer.clauses); })
      .def("take_xors", [](Tokenizer& tokenizer) { return take(tokenizer.xors); })
      .def("take_numbered_comments",
           [](Tokenizer& tokenizer) {
             const std::string lines = std::exchange(tokenizer.numbered_comments, {});
             return nb::bytes(lines.data(), lines.size());
           })
      .def("take_weight_comments",
           [](Tokenizer& tokenizer) {
             const std::string texts = std::exchange(tokenizer.weight_comments, {});
             const std::vector<std::int64_t> lines = std::exchange(tokenizer.weight_lines, {});
             return nb::make_tuple(nb::bytes(lines.data(), 8 * lines.size()),
                                   nb::bytes(texts.data(), texts.size()));
           })
      .def_prop_ro("has_weight_comments",
                   [](const Tokenizer& tokenizer) { return !tokenizer.weight_lines.empty(); })
      .def_rw("variable_limit", &Tokenizer::variable_limit)
      .def_prop_ro("is_open", &Tokenizer::is_open)
      .def_ro("line", &Tokenizer::line)
      .def_ro("clause_count", &Tokenizer::clause_count)
      .def_ro("xor_count", &Tokenizer::xor_count)
      .def_ro("last_literal_line", &Tokenizer::last_literal_line)
      .def_ro("largest_variable", &Tokenizer::largest_variable)
      .def_ro("largest_variable_line", &Tokenizer::largest_variable_line);
});

}  // namespace
}  // namespace ienerve::bindings
