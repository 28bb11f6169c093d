#include "reduce/cnf.hpp"

#include <algorithm>

namespace ienerve {

Cnf::Cnf(Variable variables, std::vector<Clause> clauses)
    : variables(variables),
      clauses(std::move(clauses)),
      hidden(variables),
      removed(variables),
      kept(variables) {
  normalise();
}

std::size_t Cnf::literal_count() const {
  std::size_t count = 0;
  for (const Clause& clause : clauses) count += clause.size();
  return count;
}

std::vector<Variable> Cnf::used_variables() const {
  std::vector<bool> is_used(variables);
  for (const Clause& clause : clauses)
    for (const Literal literal : clause) is_used[variable_of(literal)] = true;
  std::vector<Variable> used;
  for (Variable variable = 0; variable < variables; variable++)
    if (is_used[variable]) used.push_back(variable);
  return used;
}

Variable Cnf::add_variable() {
  for (std::vector<bool>* flags : {&hidden, &removed, &kept}) flags->push_back(false);
  if (!weights.empty()) weights.insert(weights.end(), 2, 1);
  if (reconstruction) reconstruction->equals.push_back(positive(variables));
  return variables++;
}

void Cnf::remove_determined(Literal literal) {
  removed[variable_of(literal)] = true;
  if (!weights.empty() && !weights[literal].is_one()) factors.push_back(weights[literal]);
}

Jagged<std::uint32_t> Cnf::occurrences() const {
  return {2 * std::size_t{variables}, [&](auto emit) {
            for (std::uint32_t index = 0; index < clauses.size(); index++)
              for (const Literal literal : clauses[index]) emit(literal, index);
          }};
}

void Cnf::normalise() {
  for (Clause& clause : clauses) {
    if (!std::is_sorted(clause.begin(), clause.end())) std::sort(clause.begin(), clause.end());
    clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
    unsatisfiable |= clause.empty();
  }
  const auto opposite = [](Literal left, Literal right) { return left == negation(right); };
  std::erase_if(clauses, [&](const Clause& clause) {
    return std::adjacent_find(clause.begin(), clause.end(), opposite) != clause.end();
  });
}

}  // namespace ienerve
