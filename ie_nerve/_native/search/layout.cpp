#include "search/layout.hpp"

#include "order/tree.hpp"

namespace ienerve::search {
namespace {

Jagged<BitWord> packed(const std::vector<SparseBits>& sets) {
  Jagged<BitWord> lists;
  for (const SparseBits& set : sets) lists.append(set);
  return lists;
}

Jagged<Partners> find_partners(Variable variables, const std::vector<Clause>& clauses) {
  std::vector<Clause> others(2 * variables);
  for (const Clause& clause : clauses)
    if (clause.size() == 2)
      for (const int side : {0, 1}) others[clause[side]].push_back(clause[1 - side]);
  Jagged<Partners> partners;
  std::vector<Partners> row;
  for (Clause& list : others) {
    std::ranges::sort(list);
    row.clear();
    for (const Literal other : list) {
      const Variable variable = variable_of(other);
      if (row.empty() || row.back().word != variable / 64) row.push_back({0, 0, variable / 64});
      (is_negative(other) ? row.back().negative : row.back().positive) |= bit_of(variable);
    }
    partners.append(row);
  }
  return partners;
}

}  // namespace

Layout::Layout(const Problem& problem, const Elimination& elimination)
    : variables(problem.variables),
      has_hidden(problem.hidden),
      variable_words((variables + 63) / 64),
      shown(variable_words),
      weighted(variable_words) {
  const RootedTree tree = root_at_centroid(elimination);
  std::vector<Variable> renamed(variables);
  for (const Variable old : tree.preorder) {
    if (old >= variables) continue;
    const Variable variable = renamed[old] = depth.size();
    depth.push_back(tree.depth[old]);
    origin.push_back(old);
    if (old < variables - problem.hidden) shown[variable / 64] |= bit_of(variable);
    if (problem.weights.empty()) continue;
    const auto& [when_true, when_false] = problem.weights[old];
    weights.insert(weights.end(), {when_true, when_false});
    if (!when_true.is_one() || !when_false.is_one()) weighted[variable / 64] |= bit_of(variable);
  }

  Steps steps;
  std::vector<Clause> longer;
  for (Clause& clause : unpack(problem.clauses)) {
    steps.next();
    for (Literal& each : clause) each = positive(renamed[variable_of(each)]) + is_negative(each);
    std::ranges::sort(clause, std::greater<>());
    (clause.size() > 2 ? longer : short_clauses).push_back(std::move(clause));
  }
  std::ranges::sort(longer, [&](const Clause& left, const Clause& right) {
    steps.next();
    return left < right;
  });
  words = variable_words + (longer.size() + 63) / 64;

  std::vector<SparseBits> adjacent(64 * variable_words + longer.size()), satisfied(2 * variables);
  for (const Clause& clause : short_clauses)
    if (clause.size() == 2)
      for (const int side : {0, 1})
        insert(adjacent[variable_of(clause[side])], variable_of(clause[1 - side]));
  for (const Clause& clause : longer) {
    steps.next();
    const std::uint32_t node = 64 * variable_words + long_clauses.size();
    long_clauses.append(clause);
    for (const Literal literal : clause) {
      insert(adjacent[variable_of(literal)], node);
      insert(adjacent[node], variable_of(literal));
      insert(satisfied[literal], node);
    }
  }
  shown.resize(padded_words());
  const auto append_padded = [&](Jagged<BitWord>& rows, SparseBits row) {
    while (row.empty() || row.size() % 2) row.push_back({0, words + std::uint32_t(row.size() % 2)});
    rows.append(row);
  };
  for (SparseBits& row : adjacent) {
    steps.next();
    const auto first_clause = find_word(row, variable_words);
    append_padded(near_variables, {row.begin(), first_clause});
    if (near_clauses.size() < variables) append_padded(near_clauses, {first_clause, row.end()});
  }
  satisfied_by = packed(satisfied);
  partners = find_partners(variables, short_clauses);
}

Number Layout::total_weight(Key key, Literal fixed) const {
  Number total = 1;
  std::size_t doublings = 0;
  for_each_variable(key, [&](Variable variable) {
    if (variable == variable_of(fixed))
      total *= weights.empty() ? 1 : weights[fixed];
    else if (weighted[variable / 64] & bit_of(variable))
      total *= weights[positive(variable)] + weights[negative(variable)];
    else
      doublings += (shown[variable / 64] & bit_of(variable)) != 0;
  });
  return total <<= doublings;
}

}  // namespace ienerve::search
