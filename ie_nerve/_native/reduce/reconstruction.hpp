// Model reconstruction: what extends models of a formula's parts to a model of the formula.
// ie_nerve.reduce.reconstruction says how.
#pragma once

#include <span>

#include "common/literal.hpp"
#include "compiled/random.hpp"

namespace ienerve {

struct Reconstruction {
  // In place of a literal. The second is for a variable that was resolved away.
  static constexpr Literal kTrue = ~Literal{1}, kUnknown = ~Literal{3};

  explicit Reconstruction(Variable variables) : equals(variables) {
    for (Variable variable = 0; variable < variables; variable++)
      equals[variable] = positive(variable);
  }

  // Notes that `witness` must be made true if the clause, which holds it, fails.
  void push(Literal witness, std::span<const Literal> clause) {
    stack.push_back(to_dimacs(witness));
    for (const Literal literal : clause)
      if (literal != witness) stack.push_back(to_dimacs(literal));
    stack.push_back(0);
  }

  // The literal that now stands for this one, or one of the two above with a sign.
  Literal representative(Literal literal) const {
    while (literal < kUnknown && equals[variable_of(literal)] != positive(variable_of(literal)))
      literal = equals[variable_of(literal)] ^ is_negative(literal);
    return literal;
  }

  std::vector<std::int32_t> stack;  // Packed clauses, the witness first.
  std::vector<Literal> equals;      // By variable: what took its place, or itself.
};

// Goes through a stack from its end, and flips the first variable of each constraint that fails.
// They are clauses, or XORs of which an odd number of literals must be true.
inline void reconstruct(PackedClauses stack, bool are_xors, compiled::Columns& columns,
                        std::size_t assignments) {
  std::vector<compiled::Lanes> holds;
  for (std::size_t end = stack.size(); end;) {
    holds.assign(columns.words, 0);
    for (end--; end && stack[end - 1]; end--) {
      const Literal literal = from_dimacs(stack[end - 1]);
      for (std::size_t word = 0; word < columns.words; word++) {
        const compiled::Lanes truth =
            columns[variable_of(literal)][word] ^ -compiled::Lanes{is_negative(literal)};
        holds[word] = are_xors ? holds[word] ^ truth : holds[word] | truth;
      }
    }
    for (std::size_t word = 0; word < columns.words && stack[end]; word++)
      columns[std::abs(stack[end]) - 1][word] ^=
          ~holds[word] & compiled::used_lanes(assignments, word);
  }
}

}  // namespace ienerve
