// The formula as a graph of nodes: variables first, then, from a word boundary, the clauses of
// three or more literals. Variables are renumbered along a tree decomposition, so that a component
// occupies few words of a bitset.
#pragma once

#include "common/jagged.hpp"
#include "order/min_fill.hpp"
#include "search/key.hpp"

namespace ienerve::search {

// The binary clauses of one literal: the variables whose positive or negative literal joins it.
struct Partners {
  std::uint64_t positive, negative;
  std::uint32_t word;
};

struct Layout {
  // The elimination may have further vertices, such as selectors, after the problem's variables.
  Layout(const Problem& problem, const Elimination& elimination);

  bool is_variable_word(std::uint32_t word) const { return word < variable_words; }
  std::uint32_t padded_words() const { return words + 2; }
  bool is_shown(Variable variable) const { return shown[variable / 64] & bit_of(variable); }
  bool has_shown(Key key) const {
    std::uint64_t found = 0;
    for_each_word(key, [&](BitWord entry) {
      if (is_variable_word(entry.word)) found |= entry.bits & shown[entry.word];
    });
    return found;
  }
  std::span<const Literal> clause_at(std::uint32_t node) const {
    return long_clauses[node - 64 * variable_words];
  }
  template <class Visit>
  void for_each_variable(Key key, Visit visit) const {
    for_each_word(key, [&](BitWord entry) {
      if (is_variable_word(entry.word)) for_each_bit(entry, visit);
    });
  }

  template <class Visit>
  void for_each_long_clause(Key key, Visit visit) const {
    for_each_word(key, [&](BitWord entry) {
      if (!is_variable_word(entry.word))
        for_each_bit(entry, [&](std::uint32_t node) { visit(clause_at(node)); });
    });
  }

  // The other literals of a literal's binary clauses, among the `present` variables.
  template <class Visit>
  void for_each_partner(Literal literal, std::span<const std::uint64_t> present,
                        Visit visit) const {
    for (const Partners& row : partners[literal])
      for (const bool negated : {false, true})
        for_each_bit({present[row.word] & (negated ? row.negative : row.positive), row.word},
                     [&](Variable other) { visit(positive(other) + negated); });
  }

  // The count of a component without its clauses, where the literal `fixed` is true.
  Number total_weight(Key key, Literal fixed = ~0u) const;

  Variable variables;
  bool has_hidden;
  std::uint32_t variable_words, words;
  std::vector<Clause> short_clauses;  // Units and binary clauses.
  Jagged<Literal> long_clauses;
  // A node's variables, or those of a variable's binary clauses, and a variable's long clauses.
  // Each row is filled up to a positive even length with empty words that lie past all others.
  Jagged<BitWord> near_variables, near_clauses;
  Jagged<BitWord> satisfied_by;                // By literal: its long clauses.
  Jagged<Partners> partners;                   // By literal.
  std::vector<Number> weights;                 // By literal; empty if all are 1.
  std::vector<std::uint64_t> shown, weighted;  // Bitsets of variables.
  std::vector<Variable> origin;                // By variable: its number in the problem.
  std::vector<std::uint32_t> depth;            // By variable: how far it is from the centroid.
};

}  // namespace ienerve::search
