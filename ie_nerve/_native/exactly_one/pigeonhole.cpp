#include <set>

#include "exactly_one/structure.hpp"

namespace ienerve::exactly_one {
namespace {

constexpr std::uint32_t kNoClique = -1;

using Cliques = std::vector<std::uint32_t>;  // Ascending.

// A clause all of whose literals are in cliques.
struct Pigeon {
  Clause literals;
  Cliques holes;
};

void add_consequences(const std::vector<const Pigeon*>& pigeons, const std::vector<Clause>& cliques,
                      const std::set<Literal>& used, std::vector<Clause>& clauses) {
  for (const Pigeon* pigeon : pigeons)
    for (const Literal one : pigeon->literals)
      for (const Literal other : pigeon->literals)
        if (one < other) clauses.push_back({negation(one), negation(other)});
  for (const std::uint32_t hole : pigeons.front()->holes) {
    Clause filled;
    for (const Literal literal : cliques[hole])
      if (used.contains(literal))
        filled.push_back(literal);
      else
        clauses.push_back({negation(literal)});
    clauses.push_back(std::move(filled));
  }
}

}  // namespace

std::size_t add_pigeonhole_consequences(Variable variables, const std::vector<Clause>& cliques,
                                        std::vector<Clause>& clauses, Budget& budget) {
  std::vector<std::uint32_t> clique_of(2 * variables, kNoClique);
  for (std::uint32_t clique = 0; clique < cliques.size(); clique++)
    for (const Literal literal : cliques[clique]) clique_of[literal] = clique;

  std::vector<Pigeon> pigeons;
  std::vector<std::vector<std::uint32_t>> by_first_hole(cliques.size());
  for (const Clause& clause : clauses) {
    if (std::ranges::any_of(clause, [&](Literal each) { return clique_of[each] == kNoClique; }))
      continue;
    std::set<std::uint32_t> holes;
    for (const Literal literal : clause) holes.insert(clique_of[literal]);
    by_first_hole[*holes.begin()].push_back(pigeons.size());
    pigeons.push_back({clause, {holes.begin(), holes.end()}});
  }

  // The sets of holes that are tried are those of a single pigeon.
  std::set<Cliques> tried;
  std::size_t tight_sets = 0;
  for (const Pigeon& first : pigeons) {
    if (budget.exhausted()) break;
    if (first.holes.size() < 2 || !tried.insert(first.holes).second) continue;
    std::vector<const Pigeon*> inside{&first};
    std::set<Literal> used(first.literals.begin(), first.literals.end());
    for (const std::uint32_t hole : first.holes)
      for (const std::uint32_t index : by_first_hole[hole]) {
        const Pigeon& other = pigeons[index];
        budget.spend(10);
        if (!std::ranges::includes(first.holes, other.holes) ||
            std::ranges::any_of(other.literals, [&](Literal each) { return used.contains(each); }))
          continue;
        inside.push_back(&other);
        used.insert(other.literals.begin(), other.literals.end());
      }
    if (inside.size() < first.holes.size()) continue;
    add_consequences(inside, cliques, used, clauses);
    tight_sets++;
  }
  return tight_sets;
}

}  // namespace ienerve::exactly_one
