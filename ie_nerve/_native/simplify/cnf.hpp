// A formula under simplification. At all times the count of the original is
//   2^doublings * product of factors * count over the variables that are not yet removed.
// Clauses are sorted and name no variable twice; passes leave no removed variable in them.
#pragma once

#include <optional>
#include <vector>

#include "common/jagged.hpp"
#include "common/literal.hpp"
#include "simplify/way_back.hpp"

namespace ienerve {

// ie_nerve.counting.reduce.reduction sets and explains these.
struct SimplifyOptions {
  int merging_rounds;
  std::int64_t subsumption_steps, subsumption_steps_per_literal;
  Variable gathered_size, largest_gathering;
};

struct Cnf {
  // Takes any clauses: literals may repeat, and clauses may be empty or tautologies.
  Cnf(Variable variables, std::vector<Clause> clauses);
  explicit Cnf(const Problem& problem);

  SimplifyOptions options{};
  Variable variables;
  std::vector<Clause> clauses;
  std::vector<Number> weights;  // By literal; empty if all are 1.
  std::vector<bool> hidden, removed;
  std::size_t doublings = 0;
  std::vector<Number> factors;
  bool unsatisfiable = false;
  std::optional<WayBack> way_back;  // Only kept for callers that want models.

  // Notes a clause that goes, and the literal of it that can always repair it.
  void record(Literal witness, std::span<const Literal> clause = {}) {
    if (way_back) way_back->push(witness, clause);
  }

  bool weighs_evenly(Variable variable) const {
    return weights.empty() || weights[positive(variable)] == weights[negative(variable)];
  }
  std::size_t literal_count() const;
  std::vector<Variable> used_variables() const;

  // Removes a variable that has one value in each model, and that the clauses are about to lose.
  // `literal` is true in all of them, or the variable weighs evenly.
  void remove_determined(Literal literal);

  // The indices of the clauses that hold each literal.
  Jagged<std::uint32_t> occurrences() const;

  // Restores the form of the clauses after their literals were replaced.
  void normalise();
};

}  // namespace ienerve
