// Finds the XORs that are written as clauses: all 2^(k-1) clauses over k variables whose numbers of
// negations are even, or all whose numbers are odd.
#pragma once

#include "common/literal.hpp"

namespace ienerve::xors {

// Both are packed. An odd number of an XOR's literals is true.
struct Recovered {
  std::vector<std::int32_t> xors, other_clauses;
};

Recovered recover(const Problem& problem, std::size_t longest);

}  // namespace ienerve::xors
