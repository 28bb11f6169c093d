// A problem made ready for elimination, with its cost.
#pragma once

#include <optional>

#include "order/min_fill.hpp"
#include "order/selectors.hpp"
#include "tables/product.hpp"

namespace ienerve::tables {

struct Cost {
  double seconds = 0, peak_bytes = 0;
};

// As in `engines.tables.Tuning`, which gives the reasons.
struct Tuning {
  std::size_t partners_tried;
  double segment_bits, least_segments;
};

// What a plan is for. Marginals and samples go back through all tables, so those must be kept.
struct Purpose {
  enum class Goal { count, marginals, samples } goal;
  std::uint32_t precision;  // If not 0, entries may be balls even where the weights are exact.
};

// Variables are numbered in the order of their elimination, and each clause is sorted.
struct Plan {
  // The elimination is of the graph of `selected`, and must be complete.
  Plan(const Problem& problem, const Selected& selected, const Elimination& elimination,
       Purpose purpose, const Tuning& tuning);

  enum class Kind : std::uint8_t { shown, hidden, selector };
  enum class Entries { integers, rounded, numbers };

  // What one pass costs when the `fixed` variables have values.
  Cost cost(const std::vector<Variable>& fixed) const;

  // The variable, not yet fixed, that is in the most entries of the largest tables.
  // kinds.size() if there is none.
  Variable best_to_fix(const std::vector<Variable>& fixed) const;

  std::vector<Variable> origin;  // The problem's variable, or selector, of each step.
  std::vector<Kind> kinds;
  std::vector<Number> weights;  // By literal.
  std::vector<Clause> clauses;
  Jagged<Variable> later;
  std::vector<std::uint32_t> parents;
  std::vector<double> bits;  // The expected size of the entries that each step leaves.
  std::uint32_t width, selectors, shown;
  Purpose purpose;
  Tuning tuning;
  Arithmetic arithmetic;
  Entries entries = Entries::integers;

 private:
  void choose_entries();
  Demand demand_at(Variable step, double longest_input) const;
};

// Gives selectors to the clauses above `longest_plain` literals, and orders the variables, hidden
// ones first. None if a table would have more than `widest` variables, or the budget ends.
std::optional<Plan> make_plan(const Problem& problem, std::size_t longest_plain,
                              std::uint32_t widest, std::uint64_t seed, Purpose purpose,
                              const Tuning& tuning, Budget& budget);

}  // namespace ienerve::tables
