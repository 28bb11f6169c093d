// The exact count, and that of the models in which each variable is true, in one pass.
#pragma once

#include <optional>

#include "common/control.hpp"
#include "common/problem.hpp"
#include "nerve/tuning.hpp"

namespace ienerve::nerve {

struct Marginals {
  Number count;
  std::vector<Number> when_true;
};

// None if the weights of a variable add up to 0 or are not known exactly. Throws Stopped, and
// std::bad_alloc rather than pass the control's memory.
std::optional<Marginals> marginals(const Problem& problem, const Tuning& tuning, Control& control);

}  // namespace ienerve::nerve
