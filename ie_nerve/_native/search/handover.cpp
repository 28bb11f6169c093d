#include "search/handover.hpp"

namespace ienerve::search {

Offer::Offer(const Layout& layout, Key key) {
  std::vector<std::uint64_t> present(layout.variable_words);
  layout.for_each_variable(key, [&](Variable variable) {
    origin.push_back(variable);
    present[variable / 64] |= bit_of(variable);
  });
  const auto first_hidden = std::stable_partition(origin.begin(), origin.end(), [&](Variable each) {
    return layout.shown[each / 64] & bit_of(each);
  });
  problem.variables = origin.size();
  problem.hidden = origin.end() - first_hidden;

  std::vector<Variable> renamed(layout.variables);
  for (Variable index = 0; index < origin.size(); index++) renamed[origin[index]] = index;
  const auto add_clause = [&](std::span<const Literal> clause) {
    for (const Literal each : clause)
      if (const Variable variable = variable_of(each); present[variable / 64] & bit_of(variable))
        problem.clauses.push_back(to_dimacs(positive(renamed[variable]) + is_negative(each)));
    problem.clauses.push_back(0);
  };

  for (const Variable variable : origin) {
    if (!layout.weights.empty())
      problem.weights.emplace_back(layout.weights[positive(variable)],
                                   layout.weights[negative(variable)]);
    for (const Literal literal : {positive(variable), negative(variable)})
      layout.for_each_partner(literal, present, [&](Literal other) {
        if (literal < other) add_clause(std::array{literal, other});
      });
  }
  layout.for_each_long_clause(key, add_clause);
}

}  // namespace ienerve::search
