// A formula under simplification. At all times the count of the original is
//   the product of the factors * the count over the variables that are not yet removed.
// Clauses are sorted and name no variable twice; passes leave no removed variable in them.
#pragma once

#include <optional>
#include <vector>

#include "common/jagged.hpp"
#include "common/literal.hpp"
#include "reduce/reconstruction.hpp"

namespace ienerve {

// ie_nerve.reduce.reduction sets and explains these.
struct SimplifyOptions {
  int merging_rounds;
  std::int64_t subsumption_steps, subsumption_steps_per_literal;
  Variable gathered_size, largest_gathering;
};

struct Cnf {
  // Takes any clauses: literals may repeat, and clauses may be empty or tautologies.
  Cnf(Variable variables, std::vector<Clause> clauses);

  SimplifyOptions options{};
  Variable variables;
  std::vector<Clause> clauses;
  std::vector<Number> weights;  // By literal; empty if all are 1.
  std::vector<bool> hidden, removed;
  std::vector<bool>
      kept;  // Shown variables that the caller asks about, and that must not be resolved.
  std::vector<Number> factors;
  bool unsatisfiable = false;
  std::optional<Reconstruction> reconstruction;  // Only for callers that need it.

  // Notes that a variable goes because it equals a literal, or Reconstruction::kTrue.
  void record_equal(Literal literal, Literal other) {
    if (reconstruction) reconstruction->equals[variable_of(literal)] = other ^ is_negative(literal);
  }

  // Notes a clause that goes, and the literal of it that can always repair it.
  void record(Literal witness, std::span<const Literal> clause = {}) {
    if (reconstruction) reconstruction->push(witness, clause);
  }

  bool weighs_evenly(Variable variable) const {
    return weights.empty() || weights[positive(variable)] == weights[negative(variable)];
  }
  std::size_t literal_count() const;
  std::vector<Variable> used_variables() const;

  // A shown variable without weights. The caller's clauses must give it one value in each model.
  Variable add_variable();

  // Removes a variable that has one value in each model, and that the clauses are about to lose.
  // `literal` is true in all of them, or the variable weighs evenly.
  void remove_determined(Literal literal);

  // The indices of the clauses that hold each literal.
  Jagged<std::uint32_t> occurrences() const;

  // Restores the form of the clauses after their literals were replaced.
  void normalise();
};

}  // namespace ienerve
