// Literals as array indices: variables count from 0, and the lowest bit marks negation.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <vector>

#include "common/problem.hpp"

namespace ienerve {

using Variable = std::uint32_t;
using Literal = std::uint32_t;
using Clause = std::vector<Literal>;

constexpr Literal positive(Variable variable) { return 2 * variable; }
constexpr Literal negative(Variable variable) { return 2 * variable + 1; }
constexpr Literal negation(Literal literal) { return literal ^ 1; }
constexpr Variable variable_of(Literal literal) { return literal >> 1; }
constexpr bool is_negative(Literal literal) { return literal & 1; }

inline Literal from_dimacs(std::int32_t literal) {
  return positive(std::abs(literal) - 1) + (literal < 0);
}

constexpr std::int32_t to_dimacs(Literal literal) {
  const std::int32_t number = variable_of(literal) + 1;
  return is_negative(literal) ? -number : number;
}

inline std::vector<Clause> unpack(PackedClauses packed) {
  std::vector<Clause> clauses;
  for_each_clause(packed, [&](PackedClauses source) {
    Clause& clause = clauses.emplace_back(source.size());
    for (std::size_t i = 0; i < source.size(); i++) clause[i] = from_dimacs(source[i]);
  });
  return clauses;
}

}  // namespace ienerve
