// A network made ready for elimination, with its cost.
#pragma once

#include <memory>
#include <optional>

#include "order/min_fill.hpp"
#include "order/selectors.hpp"
#include "tables/network.hpp"

namespace ienerve::tables {

struct Cost {
  double seconds = 0, peak_bytes = 0;
};

// As in `engines.tables.Tuning`, which gives the reasons.
struct Tuning {
  std::size_t partners_tried;
  double segment_bits, least_segments, draw_margin;
};

// What a plan is for. Marginals and samples go back through all tables, so those must be kept.
// A circuit keeps a gate for each of their entries.
struct Purpose {
  enum class Goal { count, marginals, samples, circuit } goal;
  std::uint32_t precision;  // If not 0, entries may be balls even where the weights are exact.
};

// Some variables of a plan, each with a value.
using Fixed = std::vector<std::pair<Variable, std::uint32_t>>;

// Variables are numbered in the order of their elimination, and each clause is sorted.
struct Plan {
  // The elimination is of the graph of `selected` and the factors, and must be complete.
  Plan(std::shared_ptr<const Network> network, const Selected& selected,
       const Elimination& elimination, Purpose purpose, const Tuning& tuning);

  enum class Kind : std::uint8_t { shown, hidden, selector };
  enum class Entries { integers, rounded, numbers, nodes };

  // What one pass costs when the `fixed` variables have values.
  Cost cost(const std::vector<Variable>& fixed) const;

  // The variable, not yet fixed, that is in the most entries of the largest tables.
  // kinds.size() if there is none.
  Variable best_to_fix(const std::vector<Variable>& fixed) const;

  Axis axis(Variable step) const { return {step, sizes[step]}; }
  bool has_origin(Variable step) const { return origin[step] != Network::kNoOrigin; }

  // A weight of the network, as the kind of number that the entries are.
  Number as_entry(const Number& weight) const;

  std::shared_ptr<const Network> network;
  std::vector<std::uint32_t> step_of;  // By variable of the network.
  std::vector<Variable> origin;        // The problem's shown variable that equals each, if any.
  std::vector<std::uint32_t> sizes;
  std::vector<Kind> kinds;
  std::vector<Number> weights;  // By literal. A variable with more values weighs 1.
  std::vector<Clause> clauses;
  Jagged<Variable> later;
  std::vector<std::uint32_t> parents;
  std::vector<double> bits;  // The expected size of the entries that each step leaves.
  std::uint32_t width = 0;   // The binary logarithm of the largest table, rounded up.
  std::uint32_t selectors;
  Purpose purpose;
  Tuning tuning;
  Arithmetic arithmetic;
  Entries entries = Entries::integers;

 private:
  void choose_entries();
  double seconds_for_factors() const;
  Demand demand_at(Variable step, double longest_input) const;
};

// Gives selectors to the clauses above `longest_plain` literals, and orders the variables, hidden
// ones first. None if a table would be wider than `widest`, or the budget ends.
std::optional<Plan> make_plan(const std::shared_ptr<const Network>& network,
                              std::size_t longest_plain, std::uint32_t widest, std::uint64_t seed,
                              Purpose purpose, const Tuning& tuning, Budget& budget);

}  // namespace ienerve::tables
