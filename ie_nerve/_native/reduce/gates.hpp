// A variable is defined by its neighbours if its clauses, without it, contradict one another:
// then no assignment of the neighbours allows both of its values.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "common/literal.hpp"

namespace ienerve::preprocess {

struct Gate {
  std::vector<bool> members;  // For each clause, whether the contradiction needs it.
};

class GateFinder {
 public:
  explicit GateFinder(Variable variables) : slot_(variables), unit_(2 * variables) {}

  // The clauses all hold the variable, and null ones are left out. A bounded look: none is no
  // proof.
  std::optional<Gate> find(Variable variable, std::span<const Clause* const> clauses,
                           Budget& budget);

  // The same without the quick look for an AND. Some of the clauses may lack the variable.
  std::optional<Gate> find_by_refutation(Variable variable, std::span<const Clause* const> clauses,
                                         Budget& budget);

 private:
  struct Row {
    std::uint64_t positive, negative;
    std::size_t index;
  };

  std::optional<Gate> find_conjunction(Variable variable, std::span<const Clause* const> clauses);
  std::optional<std::uint64_t> refute(std::uint64_t ones, std::uint64_t zeros);

  std::vector<std::uint8_t> slot_;   // 1 + a neighbour's bit in the rows; 0 between calls.
  std::vector<std::uint32_t> unit_;  // 1 + the binary clause that holds a literal; 0 between calls.
  std::vector<Row> rows_;
  std::vector<std::size_t> used_;
  int steps_left_ = 0;
};

}  // namespace ienerve::preprocess
