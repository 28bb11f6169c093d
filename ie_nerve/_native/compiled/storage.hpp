// A circuit as 32-bit words: its variables, its root, and then each gate as its length and its
// terms. Saved formulas hold these words, so their meaning must not change.
#pragma once

#include <optional>

#include "compiled/circuit.hpp"

namespace ienerve::compiled {

std::vector<std::uint32_t> stored(const Circuit& circuit);

// None unless the words are a smooth and decomposable circuit over so many variables.
std::optional<Circuit> restored(std::span<const std::uint32_t> words, Variable variables);

}  // namespace ienerve::compiled
