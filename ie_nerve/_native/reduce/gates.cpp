#include "reduce/gates.hpp"

#include <bit>

namespace ienerve::preprocess {

// A clause all of whose other literals are contradicted by binary clauses: AND and OR of any size.
std::optional<Gate> GateFinder::find_conjunction(Variable variable,
                                                 std::span<const Clause* const> clauses) {
  const auto note_binaries = [&](bool present) {
    for (std::size_t index = 0; index < clauses.size(); index++)
      if (clauses[index] && clauses[index]->size() == 2)
        for (const Literal literal : *clauses[index]) unit_[literal] = present ? index + 1 : 0;
  };
  note_binaries(true);
  std::optional<Gate> gate;
  for (std::size_t index = 0; index < clauses.size() && !gate; index++) {
    if (!clauses[index] || !std::ranges::all_of(*clauses[index], [&](Literal literal) {
          return variable_of(literal) == variable || unit_[negation(literal)];
        }))
      continue;
    gate = Gate{std::vector<bool>(clauses.size())};
    gate->members[index] = true;
    for (const Literal literal : *clauses[index])
      if (variable_of(literal) != variable) gate->members[unit_[negation(literal)] - 1] = true;
  }
  note_binaries(false);
  return gate;
}

// Backtracking over the rows. Returns the assigned variables that the contradiction rests on, and
// leaves the rows that it uses in `used_`.
std::optional<std::uint64_t> GateFinder::refute(std::uint64_t ones, std::uint64_t zeros) {
  if (--steps_left_ < 0) return std::nullopt;
  const Row* shortest = nullptr;
  int fewest = 65;
  for (const Row& row : rows_) {
    if (row.positive & ones || row.negative & zeros) continue;
    const int open = std::popcount((row.positive | row.negative) & ~(ones | zeros));
    if (open < fewest) fewest = open, shortest = &row;
  }
  if (!shortest) return std::nullopt;
  const std::uint64_t all = shortest->positive | shortest->negative, open = all & ~(ones | zeros);
  if (!open) {
    used_.push_back(shortest->index);
    return all;
  }
  const std::uint64_t bit = open & -open, first_ones = bit & shortest->positive;
  const std::size_t used_before = used_.size();
  const auto first = refute(ones | first_ones, zeros | (bit ^ first_ones));
  if (!first || !(*first & bit)) return first;
  const std::size_t used_between = used_.size();
  const auto second = refute(ones | (bit ^ first_ones), zeros | first_ones);
  if (!second) return second;
  if (*second & bit) return (*first | *second) & ~bit;
  used_.erase(used_.begin() + used_before, used_.begin() + used_between);
  return second;
}

std::optional<Gate> GateFinder::find(Variable variable, std::span<const Clause* const> clauses,
                                     Budget& budget) {
  budget.spend(100 + 30 * clauses.size());
  if (std::optional<Gate> gate = find_conjunction(variable, clauses)) return gate;
  return find_by_refutation(variable, clauses, budget);
}

std::optional<Gate> GateFinder::find_by_refutation(Variable variable,
                                                   std::span<const Clause* const> clauses,
                                                   Budget& budget) {
  constexpr int kMostSteps = 300;
  std::vector<Variable> neighbours;
  rows_.clear();
  for (std::size_t index = 0; index < clauses.size(); index++) {
    if (!clauses[index]) continue;
    Row row{0, 0, index};
    bool fits = true;
    for (const Literal literal : *clauses[index]) {
      const Variable other = variable_of(literal);
      if (other == variable) continue;
      if (!(fits = slot_[other] || neighbours.size() < 64)) break;
      if (!slot_[other]) neighbours.push_back(other), slot_[other] = neighbours.size();
      (is_negative(literal) ? row.negative : row.positive) |= std::uint64_t{1}
                                                              << (slot_[other] - 1);
    }
    if (fits) rows_.push_back(row);
  }
  for (const Variable other : neighbours) slot_[other] = 0;

  steps_left_ = kMostSteps;
  used_.clear();
  const bool refuted = refute(0, 0).has_value();
  budget.spend((kMostSteps - steps_left_) * (10 + 4 * rows_.size()));
  if (!refuted) return std::nullopt;
  Gate gate{std::vector<bool>(clauses.size())};
  for (const std::size_t index : used_) gate.members[index] = true;
  return gate;
}

}  // namespace ienerve::preprocess
