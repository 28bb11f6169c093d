// Splits a formula into the parts that share no variable.
#include "reduce/simplify.hpp"

namespace ienerve {
namespace {

constexpr Variable kFree = ~0u;

// For each variable, the lowest one of its component, or kFree if it is in no clause.
std::vector<Variable> find_leaders(const Cnf& cnf, const std::vector<Clause>& links) {
  std::vector<Variable> leader(cnf.variables, kFree);
  const auto find = [&](Variable variable) {
    if (leader[variable] == kFree) leader[variable] = variable;
    while (leader[variable] != variable) variable = leader[variable] = leader[leader[variable]];
    return variable;
  };
  const auto connect = [&](const Clause& clause) {
    Variable lowest = find(variable_of(clause[0]));
    for (const Literal literal : clause) {
      const Variable other = find(variable_of(literal));
      leader[std::max(lowest, other)] = std::min(lowest, other);
      lowest = std::min(lowest, other);
    }
  };
  std::ranges::for_each(cnf.clauses, connect);
  std::ranges::for_each(links, connect);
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

}  // namespace

Components split_into_components(const Cnf& cnf, const std::vector<Clause>& links,
                                 bool lists_free) {
  if (cnf.unsatisfiable) return {0, {0}, {}, {}};
  Components found{0, cnf.factors, {}, {}};
  std::vector<Variable> part_of = find_leaders(cnf, links);
  if (cnf.options.gathered_size) gather_small_components(part_of, cnf.options);
  Variable parts = 0;
  for (Variable variable = 0; variable < cnf.variables; variable++)
    if (Variable& part = part_of[variable]; part != kFree)
      part = part == variable ? parts++ : part_of[part];

  // Even weights are a common factor, and without them an engine may run on its unweighted path.
  std::vector<bool> is_weighted(parts + lists_free);
  for (Variable variable = 0; variable < cnf.variables; variable++) {
    if (cnf.removed[variable] || cnf.hidden[variable]) continue;
    Variable& part = part_of[variable];
    if (part == kFree && lists_free) part = parts;
    if (cnf.weighs_evenly(variable)) {
      found.doublings += part == kFree;
      if (!cnf.weights.empty() && !cnf.weights[positive(variable)].is_one())
        found.factors.push_back(cnf.weights[positive(variable)]);
    } else if (part == kFree) {
      found.factors.push_back(cnf.weights[positive(variable)] + cnf.weights[negative(variable)]);
    } else {
      is_weighted[part] = true;
    }
  }

  found.parts.resize(is_weighted.size());
  if (cnf.reconstruction) found.numberings.resize(is_weighted.size());
  std::vector<Variable> renamed(cnf.variables);
  for (const bool hidden : {false, true})
    for (Variable variable = 0; variable < cnf.variables; variable++) {
      const Variable index = part_of[variable];
      if (index == kFree || cnf.hidden[variable] != hidden) continue;
      Problem& part = found.parts[index];
      renamed[variable] = part.variables++;
      part.hidden += hidden;
      if (cnf.reconstruction) found.numberings[index].push_back(variable + 1);
      if (!is_weighted[index]) continue;
      if (cnf.weighs_evenly(variable))
        part.weights.emplace_back(1, 1);
      else
        part.weights.emplace_back(cnf.weights[positive(variable)], cnf.weights[negative(variable)]);
    }
  for (const Clause& clause : cnf.clauses) {
    std::vector<std::int32_t>& packed = found.parts[part_of[variable_of(clause[0])]].clauses;
    for (const Literal literal : clause)
      packed.push_back(to_dimacs(positive(renamed[variable_of(literal)]) + is_negative(literal)));
    packed.push_back(0);
  }
  return found;
}

}  // namespace ienerve
