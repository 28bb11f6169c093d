// A finished decision-DNNF. It is smooth, and the root reaches every gate.
#pragma once

#include <functional>
#include <string_view>

#include "circuits/recorder.hpp"

namespace ienerve::circuits {

struct Circuit {
  Recorder gates;
  Node root;
};

// What is left of a recording without the gates that its root does not reach.
Circuit pruned(const Recorder& gates, Node root);

// A circuit, and for each of its variables the literals of a larger one that equal it.
struct Graft {
  const Circuit* circuit;
  std::vector<Clause> equals;
};

// The conjunction of circuits. Together they name each of the variables once.
Circuit join(Variable variables, const std::vector<Graft>& grafts);

// So many free variables, and after them so many that are true.
Circuit cube(Variable free, Variable units);

// The files call variable v `numbers[v]`. The text goes to the sink piece by piece.
using Sink = std::function<void(std::string_view)>;
void write_d4(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink);
void write_c2d(const Circuit& circuit, std::span<const std::int32_t> numbers, const Sink& sink);

}  // namespace ienerve::circuits
