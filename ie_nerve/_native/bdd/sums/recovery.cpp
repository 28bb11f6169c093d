#include "bdd/sums/recovery.hpp"

#include <algorithm>

#include "bdd/blocks.hpp"
#include "bdd/sums/adders.hpp"
#include "bdd/sums/tree_counter.hpp"

namespace ienerve::bdd {
namespace {

// An input has an adder for each bit of its coefficient, of up to a dozen gates.
constexpr std::size_t kMostGatesPerInput = 500;

std::optional<Sum> sum_of(const Netlist& netlist, const Part& part, std::size_t least_inputs,
                          Budget& budget) {
  std::vector<Variable> inputs;
  bool has_quantified = false;
  for (const std::uint32_t index : part.clauses)
    for (const Literal each : netlist.clauses[index]) {
      const Origin origin = netlist.origins[variable_of(each)];
      if (origin == Origin::input) inputs.push_back(variable_of(each));
      has_quantified |= origin == Origin::quantified;
    }
  std::ranges::sort(inputs);
  inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
  budget.spend(20 * part.clauses.size());
  if (inputs.size() < least_inputs || part.constraints.empty()) return std::nullopt;
  if (has_quantified) return sum_of_counter_tree(netlist, part.clauses, budget);
  if (part.rules.size() > kMostGatesPerInput * inputs.size()) return std::nullopt;
  return sum_of_adders(netlist, part, budget);
}

}  // namespace

std::optional<RecoveredSums> recover_sums(const Netlist& netlist, std::size_t least_inputs,
                                          Budget& budget) {
  std::vector<std::uint32_t> all(netlist.clauses.size()), part_of(all.size(), ~0u);
  std::iota(all.begin(), all.end(), 0);
  std::vector<Part> parts;
  for (std::vector<std::uint32_t>& clauses : group_clauses(netlist, all)) {
    for (const std::uint32_t index : clauses) part_of[index] = parts.size();
    parts.push_back({std::move(clauses), {}, {}});
  }
  std::vector<std::uint32_t> homes(netlist.origins.size(), parts.size() - 1);
  for (const std::uint32_t index : all)
    for (const Literal each : netlist.clauses[index]) homes[variable_of(each)] = part_of[index];
  for (std::uint32_t index = 0; index < netlist.rules.size(); index++)
    parts[homes[variable_of(netlist.rules[index].head)]].rules.push_back(index);
  for (const std::uint32_t index : netlist.constraints)
    parts[part_of[index]].constraints.push_back(index);
  budget.spend(30 * all.size());

  RecoveredSums found;
  std::vector<bool> is_recovered(parts.size());
  for (std::size_t index = 0; index + 1 < parts.size(); index++) {
    std::optional<Sum> sum = sum_of(netlist, parts[index], least_inputs, budget);
    if (budget.exhausted()) return std::nullopt;
    if ((is_recovered[index] = sum.has_value())) found.sums.push_back(std::move(*sum));
  }
  if (!found.sums.empty())
    std::erase_if(found.rest.emplace(netlist).constraints,
                  [&](std::uint32_t index) -> bool { return is_recovered[part_of[index]]; });
  return found;
}

}  // namespace ienerve::bdd
