#include "exactly_one/exclusions.hpp"

namespace ienerve::exactly_one {

Exclusions::Exclusions(Variable variables, const std::vector<Clause>& clauses)
    : neighbours_(2 * variables) {
  std::vector<Clause> unordered(2 * variables);
  for (const Clause& clause : clauses)
    if (clause.size() == 2)
      for (const int side : {0, 1})
        unordered[negation(clause[side])].push_back(negation(clause[1 - side]));
  for (Literal literal = 0; literal < unordered.size(); literal++)
    for (const Literal other : unordered[literal])
      if (Clause& list = neighbours_[other]; list.empty() || list.back() != literal)
        list.push_back(literal);
}

bool Exclusions::is_clique(const Clause& literals) const {
  for (std::size_t i = 1; i < literals.size(); i++)
    for (std::size_t j = 0; j < i; j++)
      if (!exclude(literals[i], literals[j])) return false;
  return true;
}

std::vector<Clause> Exclusions::take_cliques(std::vector<bool>& taken, Budget& budget) const {
  std::vector<Clause> cliques;
  std::vector<std::uint32_t> shared(neighbours_.size());
  std::vector<Literal> seen_from(neighbours_.size(), -1);
  Clause candidates;
  for (Literal seed = 0; seed < neighbours_.size() && !budget.exhausted(); seed++) {
    if (taken[variable_of(seed)] || neighbours_[seed].size() < 2) continue;
    candidates.clear();
    for (const Literal other : neighbours_[seed])
      if (!taken[variable_of(other)]) {
        candidates.push_back(other);
        seen_from[other] = seed;
      }
    for (const Literal other : candidates) {
      shared[other] = std::ranges::count_if(
          neighbours_[other], [&](Literal third) { return seen_from[third] == seed; });
      budget.spend(20 + neighbours_[other].size());
    }
    std::ranges::stable_sort(
        candidates, [&](Literal left, Literal right) { return shared[left] > shared[right]; });
    Clause clique{seed};
    for (const Literal other : candidates)
      if (std::ranges::all_of(clique, [&](Literal member) { return exclude(other, member); }))
        clique.push_back(other);
    if (clique.size() < 3) continue;
    for (const Literal member : clique) taken[variable_of(member)] = true;
    cliques.push_back(std::move(clique));
  }
  return cliques;
}

}  // namespace ienerve::exactly_one
