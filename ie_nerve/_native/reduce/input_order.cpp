#include "reduce/input_order.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "reduce/gates.hpp"

namespace ienerve {
namespace {

constexpr std::size_t kMostTried = 500;  // Each try is a pass over all gates.

// A variable may also follow from the gates that read it. Only its own clauses allow it a value
// whatever the others are.
bool is_total(Variable variable, std::span<const Clause* const> clauses) {
  for (const Clause* one : clauses)
    for (const Clause* other : clauses) {
      const auto clashes = [&](Literal each) { return std::ranges::count(*other, negation(each)); };
      const auto first = std::ranges::find_if(*one, clashes);
      if (first != one->end() && variable_of(*first) == variable &&
          std::none_of(first + 1, one->end(), clashes))
        return false;
    }
  return true;
}

}  // namespace

InputOrder::InputOrder(const std::vector<Clause>& clauses, Variable variables, Budget& budget)
    : clauses_(clauses), budget_(budget), is_output_(variables), is_explained_(clauses.size()) {
  occurrences_ = {variables, [&](auto emit) {
                    for (std::uint32_t index = 0; index < clauses.size(); index++)
                      if (variable_of(std::ranges::max(clauses[index])) < variables)
                        for (const Literal each : clauses[index]) emit(variable_of(each), index);
                  }};
  find_xors();
  find_other_gates();
  orient_xors();
}

InputOrder::Variables InputOrder::ranking() const {
  std::vector<std::tuple<bool, double, std::int64_t>> keys;
  for (Variable variable = 0; variable < is_output_.size(); variable++) {
    const auto own = occurrences_[variable];
    const double unexplained =
        std::ranges::count_if(own, [&](std::uint32_t each) { return !is_explained_[each]; });
    keys.emplace_back(is_output_[variable], unexplained / (own.size() + 1), -std::ssize(own));
  }
  Variables order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Variable each) { return keys[each]; });
  return order;
}

InputOrder::Variables InputOrder::ranking_after(const Netlist& netlist) const {
  const Variable variables = is_output_.size();
  std::vector<Definition> definitions = definitions_;
  for (const Variables& scope : xors_)
    for (const Variable output : scope)
      std::erase(definitions.emplace_back(Definition{output, scope}).operands, output);
  for (const Netlist::Rule& rule : netlist.rules) {
    if (variable_of(rule.head) >= variables) continue;
    std::set<Variable> operands;
    for (const std::uint32_t index : rule.clauses)
      for (const Literal each : clauses_[index])
        if (each != rule.head) operands.insert(variable_of(each));
    definitions.push_back({variable_of(rule.head), {operands.begin(), operands.end()}});
  }
  const Jagged<std::uint32_t> readers(variables, [&](auto emit) {
    for (std::uint32_t index = 0; index < definitions.size(); index++)
      for (const Variable each : definitions[index].operands) emit(each, index);
  });
  budget_.spend(300 * definitions.size());

  std::vector<bool> is_input(variables);
  const auto follows_from_the_others = [&](Variable wanted) {
    std::vector<bool> is_known(variables);
    std::vector<std::uint32_t> missing;
    Variables waiting;
    for (Variable each = 0; each < variables; each++)
      if (is_input[each] && each != wanted) waiting.push_back(each);
    for (const Definition& each : definitions)
      if (!missing.emplace_back(each.operands.size())) waiting.push_back(each.output);
    budget_.spend(2 * (variables + definitions.size()));
    for (std::size_t next = 0; next < waiting.size(); next++) {
      const Variable known = waiting[next];
      if (known == wanted) return true;
      if (is_known[known]) continue;
      is_known[known] = true;
      for (const std::uint32_t index : readers[known])
        if (!--missing[index]) waiting.push_back(definitions[index].output);
      budget_.spend(5 + 3 * readers[known].size());
    }
    return false;
  };

  // Inputs tend to be read most often, so the others are tried first.
  Variables suspects, order = ranking();
  for (Variable each = 0; each < variables; each++)
    is_input[each] = !is_output_[each] || netlist.origins[each] == Origin::input;
  for (const Definition& each : definitions)
    if (is_input[each.output]) suspects.push_back(each.output);
  std::ranges::sort(suspects, {}, [&](Variable each) {
    return std::tuple(!is_output_[each], occurrences_[each].size(), each);
  });
  suspects.erase(std::unique(suspects.begin(), suspects.end()), suspects.end());
  if (suspects.size() > kMostTried) return order;
  for (auto each = suspects.begin(); each != suspects.end() && !budget_.exhausted(); each++)
    is_input[*each] = !follows_from_the_others(*each);
  std::ranges::stable_sort(order, std::greater<>(), [&](Variable each) {
    return is_input[each] * occurrences_[each].size();
  });
  return order;
}

// Simplification may have taken a few of an XOR's clauses.
void InputOrder::find_xors() {
  std::map<std::pair<Variables, bool>, std::vector<std::uint32_t>> alike;
  for (std::uint32_t index = 0; index < clauses_.size() && !budget_.exhausted(); index++) {
    const Clause& clause = clauses_[index];
    if (clause.size() < 3 || clause.size() > 4) continue;
    Variables scope;
    for (const Literal each : clause) scope.push_back(variable_of(each));
    std::ranges::sort(scope);
    if (scope.back() < is_output_.size())
      alike[{std::move(scope), std::ranges::count_if(clause, is_negative) % 2}].push_back(index);
    budget_.spend(200);
  }
  for (const auto& [shape, indices] : alike) {
    if (indices.size() < shape.first.size()) continue;
    xors_.push_back(shape.first);
    for (const std::uint32_t index : indices) is_explained_[index] = true;
  }
}

void InputOrder::find_other_gates() {
  preprocess::GateFinder finder(is_output_.size());
  const std::vector<bool> is_in_xor = is_explained_;
  for (Variable variable = 0; variable < is_output_.size() && !budget_.exhausted(); variable++) {
    std::vector<const Clause*> own, members;
    for (const std::uint32_t index : occurrences_[variable])
      if (!is_in_xor[index]) own.push_back(&clauses_[index]);
    const auto gate = own.size() > 2 ? finder.find(variable, own, budget_) : std::nullopt;
    for (std::size_t place = 0; gate && place < own.size(); place++)
      if (gate->members[place]) members.push_back(own[place]);
    budget_.spend(20 * members.size() * members.size());
    if (!gate || !is_total(variable, members)) continue;
    std::set<Variable> scope;
    for (const Clause* clause : members)
      for (const Literal each : *clause) scope.insert(variable_of(each));
    for (const Clause* clause : own)
      if (std::ranges::all_of(*clause, [&](Literal e) { return scope.contains(variable_of(e)); }))
        is_explained_[clause - clauses_.data()] = true;
    is_output_[variable] = true;
    scope.erase(variable);
    definitions_.push_back({variable, {scope.begin(), scope.end()}});
  }
}

void InputOrder::orient_xors() {
  std::set<Variables> operands;
  for (const Definition& each : definitions_) operands.insert(each.operands);
  std::erase_if(xors_, [&](const Variables& scope) {
    budget_.spend(500);
    return std::ranges::any_of(scope, [&](Variable output) {
      Variables others = scope;
      std::erase(others, output);
      if (is_output_[output] || !operands.contains(others)) return false;
      is_output_[output] = true;
      definitions_.push_back({output, std::move(others)});
      return true;
    });
  });
  const Jagged<std::uint32_t> holding(is_output_.size(), [&](auto emit) {
    for (std::uint32_t index = 0; index < xors_.size(); index++)
      for (const Variable each : xors_[index]) emit(each, index);
  });
  std::vector<std::uint32_t> waiting(xors_.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  for (std::size_t next = 0; next < waiting.size(); next++) {
    const Variables& scope = xors_[waiting[next]];
    const auto is_open = [&](Variable each) { return !is_output_[each]; };
    if (std::ranges::count_if(scope, is_open) != 1) continue;
    const Variable output = *std::ranges::find_if(scope, is_open);
    is_output_[output] = true;
    std::ranges::copy(holding[output], std::back_inserter(waiting));
  }
}

}  // namespace ienerve
