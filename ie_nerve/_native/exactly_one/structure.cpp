#include "exactly_one/structure.hpp"

#include "common/jagged.hpp"
#include "exactly_one/exclusions.hpp"

namespace ienerve::exactly_one {
namespace {

constexpr std::int64_t kTicksPerLiteral = 40;

void move_out_groups(const Exclusions& exclusions, Structure& found) {
  std::erase_if(found.clauses, [&](const Clause& clause) {
    const bool is_group = clause.size() >= 3 && exclusions.is_clique(clause);
    if (is_group) found.exactly_one.push_back(clause);
    return is_group;
  });
}

// "If this, then one of those values" forbids the other values of their group. As binary clauses
// that needs no state of its own, whichever groups the variables are later counted in.
std::size_t turn_supports_into_conflicts(Variable variables, Structure& found, Budget& budget) {
  const Jagged<std::uint32_t> holding(2 * variables, [&](auto emit) {
    for (std::uint32_t index = 0; index < found.exactly_one.size(); index++)
      for (const Literal literal : found.exactly_one[index]) emit(literal, index);
  });
  std::vector<Clause> conflicts;
  const auto replace = [&](const Clause& clause, const Clause& group) {
    budget.spend(10 * clause.size());
    const auto is_member = [&](Literal each) { return std::ranges::binary_search(group, each); };
    const auto other = std::ranges::find_if_not(clause, is_member);
    if (other == clause.end() || is_member(negation(*other)) ||
        !std::all_of(other + 1, clause.end(), is_member))
      return false;
    for (const Literal value : group)
      if (!std::ranges::count(clause, value)) conflicts.push_back({*other, negation(value)});
    return true;
  };
  const std::size_t supports = std::erase_if(found.clauses, [&](const Clause& clause) {
    for (std::size_t place = 0; place < 2 && clause.size() > 2; place++)
      for (const std::uint32_t index : holding[clause[place]])
        if (replace(clause, found.exactly_one[index])) return true;
    return false;
  });
  budget.spend(2 * kTicksPerLiteral * conflicts.size());
  std::ranges::move(conflicts, std::back_inserter(found.clauses));
  return supports;
}

std::vector<Clause> disjoint_cliques(Variable variables, const Exclusions& exclusions,
                                     const std::vector<Clause>& known, Budget& budget) {
  std::vector<bool> taken(variables);
  std::vector<Clause> cliques;
  for (const Clause& group : known) {
    if (std::ranges::any_of(group, [&](Literal each) { return taken[variable_of(each)]; }))
      continue;
    for (const Literal each : group) taken[variable_of(each)] = true;
    cliques.push_back(group);
  }
  for (Clause& clique : exclusions.take_cliques(taken, budget))
    cliques.push_back(std::move(clique));
  return cliques;
}

std::vector<Literal> take_witnesses(const std::vector<Clause>& clauses, Variable shown,
                                    std::vector<bool>& taken) {
  std::vector<bool> in_long(2 * taken.size()), in_short(in_long);
  for (const Clause& clause : clauses)
    for (const Literal literal : clause) (clause.size() > 2 ? in_long : in_short)[literal] = true;
  std::vector<Literal> witnesses;
  for (Literal literal = positive(shown); literal < in_long.size(); literal++)
    if (!taken[variable_of(literal)] && in_long[literal] && !in_short[literal] &&
        !in_long[negation(literal)]) {
      taken[variable_of(literal)] = true;
      witnesses.push_back(literal);
    }
  return witnesses;
}

}  // namespace

std::optional<Structure> find_structure(const Problem& problem, const Options& options,
                                        Budget& budget) {
  const Variable variables = problem.variables, shown = variables - problem.hidden;
  Structure found;
  found.clauses = unpack(problem.clauses);
  budget.spend(kTicksPerLiteral * problem.clauses.size());
  Exclusions exclusions(variables, found.clauses);
  move_out_groups(exclusions, found);

  if (std::ranges::any_of(found.clauses, [](const Clause& each) { return each.size() > 2; })) {
    const auto cliques = disjoint_cliques(variables, exclusions, found.exactly_one, budget);
    found.tight_sets = add_pigeonhole_consequences(variables, cliques, found.clauses, budget);
  }
  if (found.tight_sets) {
    exclusions = Exclusions(variables, found.clauses);
    move_out_groups(exclusions, found);
  }
  for (Clause& group : found.exactly_one) std::ranges::sort(group);
  std::ranges::sort(found.exactly_one);
  found.exactly_one.erase(std::unique(found.exactly_one.begin(), found.exactly_one.end()),
                          found.exactly_one.end());
  found.supports = turn_supports_into_conflicts(variables, found, budget);

  // A shown variable that shares all its groups with hidden ones still needs one to be counted in.
  std::vector<bool> taken(variables), grouped(variables);
  for (const Clause& group : found.exactly_one)
    for (const Literal literal : group) {
      const Variable variable = variable_of(literal);
      grouped[variable] = true;
      if (variable >= shown || variable_of(group.back()) < shown) taken[variable] = true;
    }
  found.witnesses = take_witnesses(found.clauses, shown, taken);
  std::vector<bool> barred = taken;
  std::fill(barred.begin() + shown, barred.end(), true);
  found.at_most_one = exclusions.take_cliques(barred, budget);
  std::copy_n(barred.begin(), shown, taken.begin());

  for (Variable variable = 0; variable < variables; variable++)
    if (grouped[variable]) taken[variable] = true;
  const std::size_t most_left = (1 - options.least_grouped) * variables;
  found.bundles =
      take_bundles(found.clauses, shown, taken, most_left, options.least_likeness, budget);
  if (budget.exhausted() || std::size_t(std::count(taken.begin(), taken.end(), false)) > most_left)
    return std::nullopt;
  return found;
}

}  // namespace ienerve::exactly_one
