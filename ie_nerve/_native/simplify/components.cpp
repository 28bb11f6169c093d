// Splits a formula into the parts that share no variable.
#include "simplify/simplify.hpp"

namespace ienerve {
namespace {

constexpr Variable kFree = ~0u;

// For each variable, the lowest one of its component, or kFree if it is in no clause.
std::vector<Variable> find_leaders(const Cnf& cnf) {
  std::vector<Variable> leader(cnf.variables, kFree);
  const auto find = [&](Variable variable) {
    if (leader[variable] == kFree) leader[variable] = variable;
    while (leader[variable] != variable) variable = leader[variable] = leader[leader[variable]];
    return variable;
  };
  for (const Clause& clause : cnf.clauses) {
    Variable lowest = find(variable_of(clause[0]));
    for (const Literal literal : clause) {
      const Variable other = find(variable_of(literal));
      leader[std::max(lowest, other)] = std::min(lowest, other);
      lowest = std::min(lowest, other);
    }
  }
  for (Variable& each : leader)
    if (each != kFree) each = leader[each];
  return leader;
}

void gather_small_components(std::vector<Variable>& leaders, const SimplifyOptions& options) {
  std::vector<Variable> sizes(leaders.size());
  for (const Variable leader : leaders)
    if (leader != kFree) sizes[leader]++;
  Variable gathering = kFree;
  for (Variable variable = 0; variable < leaders.size(); variable++) {
    Variable& leader = leaders[variable];
    if (leader == kFree) continue;
    if (leader != variable) {
      leader = leaders[leader];
    } else if (sizes[variable] <= options.gathered_size) {
      if (gathering == kFree || sizes[gathering] > options.largest_gathering)
        gathering = variable;
      else
        sizes[leader = gathering] += sizes[variable];
    }
  }
}

// Even weights are a common factor, and without them an engine may run on its unweighted path.
void factor_out_weights(Cnf& cnf, Variable variable, bool free) {
  if (cnf.weighs_evenly(variable)) {
    cnf.doublings += free;
    if (cnf.weights.empty() || cnf.weights[positive(variable)].is_one()) return;
    cnf.factors.push_back(cnf.weights[positive(variable)]);
    cnf.weights[positive(variable)] = cnf.weights[negative(variable)] = 1;
  } else if (free) {
    cnf.factors.push_back(cnf.weights[positive(variable)] + cnf.weights[negative(variable)]);
  }
}

}  // namespace

std::vector<Problem> split_into_components(Cnf& cnf) {
  std::vector<Problem> parts;
  if (cnf.unsatisfiable) return parts;

  std::vector<Variable> part_of = find_leaders(cnf);
  if (cnf.options.gathered_size) gather_small_components(part_of, cnf.options);
  std::vector<bool> weighted;
  for (Variable variable = 0; variable < cnf.variables; variable++) {
    const Variable leader = part_of[variable];
    if (!cnf.removed[variable] && !cnf.hidden[variable])
      factor_out_weights(cnf, variable, leader == kFree);
    if (leader == kFree && cnf.way_back && !cnf.removed[variable])
      cnf.way_back->free.push_back(variable + 1);
    if (leader == kFree) continue;
    if (leader == variable) weighted.push_back(false);
    part_of[variable] = leader == variable ? weighted.size() - 1 : part_of[leader];
    if (!cnf.weighs_evenly(variable)) weighted[part_of[variable]] = true;
  }

  parts.resize(weighted.size());
  if (cnf.way_back) cnf.way_back->numberings.resize(parts.size());
  std::vector<Variable> renamed(cnf.variables);
  for (const bool hidden : {false, true})
    for (Variable variable = 0; variable < cnf.variables; variable++) {
      if (part_of[variable] == kFree || cnf.hidden[variable] != hidden) continue;
      Problem& part = parts[part_of[variable]];
      renamed[variable] = part.variables++;
      part.hidden += hidden;
      if (cnf.way_back) cnf.way_back->numberings[part_of[variable]].push_back(variable + 1);
      if (weighted[part_of[variable]])
        part.weights.emplace_back(cnf.weights[positive(variable)], cnf.weights[negative(variable)]);
    }
  for (const Clause& clause : cnf.clauses) {
    std::vector<std::int32_t>& packed = parts[part_of[variable_of(clause[0])]].clauses;
    for (const Literal literal : clause)
      packed.push_back(to_dimacs(positive(renamed[variable_of(literal)]) + is_negative(literal)));
    packed.push_back(0);
  }
  return parts;
}

}  // namespace ienerve
