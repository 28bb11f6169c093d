// The nerve of a formula as it was given: no term cancels, and no variable is split on.
// Clauses may repeat, be empty or repeat a literal. A tautology is in no face.
#pragma once

#include <map>
#include <optional>

#include "nerve/kernels.hpp"

namespace ienerve::nerve {

// Of one walk. Larger subproblems are split.
struct WalkLimits {
  int terms = kMaxWalkTerms;
  double seconds = kMaxWalkSeconds;
};

// Numbers of faces by fixed variables and size.
using Spectrum = std::map<std::pair<int, int>, std::uint64_t>;

// Nothing if `control` stops.
std::optional<Spectrum> spectrum(PackedClauses clauses, int variables, WalkLimits limits,
                                 Control& control);

// The binary logarithm of the number of faces, roughly, in time and memory linear in the clauses.
double estimate_faces(PackedClauses clauses, int variables);

}  // namespace ienerve::nerve
