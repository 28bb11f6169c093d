#include "nerve/terms.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>

namespace ienerve::nerve {

Terms Terms::negating(PackedClauses clauses, int variables, std::size_t memory, Meter& meter) {
  Terms terms;
  std::vector<int> position(variables + 1);
  for_each_clause(clauses, [&](PackedClauses clause) {
    terms.lengths.push_back(clause.size());
    for (const int literal : clause) position[std::abs(literal)] = 1;
    meter.spend(5 + clause.size());
  });
  for (int variable = 1; variable <= variables; variable++)
    if (position[variable]) {
      position[variable] = terms.names.size();
      terms.names.push_back(variable - 1);
    }

  if (2 * sizeof(Word) * words_for(terms.names.size()) * terms.lengths.size() > memory)
    throw std::bad_alloc();
  terms.reshape(terms.lengths.size(), terms.names.size());
  for (int word = 0; word < terms.words(); word++) {
    std::fill_n(terms.fixed(word), 2 * terms.stride(), 0);
    meter.spend(4.0 * terms.size);
  }
  const std::size_t stride = terms.stride();
  int term = 0;
  for_each_clause(clauses, [&](PackedClauses clause) {
    for (const int literal : clause) {
      const unsigned variable = position[std::abs(literal)];
      Word* fixed = terms.fixed(0) + variable / 64 * 2 * stride + term;
      fixed[0] |= Word{1} << variable % 64;
      fixed[stride] |= Word{literal < 0} << variable % 64;
    }
    term++;
    meter.spend(5 + 2 * clause.size());
  });
  return terms;
}

std::vector<std::int32_t> without_tautologies(PackedClauses clauses, int variables) {
  std::vector<std::int32_t> kept, seen(variables + 1);
  kept.reserve(clauses.size());
  for_each_clause(clauses, [&](PackedClauses clause) {
    const std::size_t start = kept.size();
    bool tautology = false;
    for (const int literal : clause) {
      const int earlier = std::exchange(seen[std::abs(literal)], literal);
      if (!earlier) kept.push_back(literal);
      tautology |= earlier == -literal;
    }
    for (const int literal : clause) seen[std::abs(literal)] = 0;
    kept.push_back(0);
    if (tautology) kept.resize(start);
  });
  return kept;
}

}  // namespace ienerve::nerve
