// The clauses of one component without their false literals, in flat lists by length.
#pragma once

#include <array>

#include "search/layout.hpp"

namespace ienerve::search {

class Residue {
 public:
  explicit Residue(const Layout& layout) : layout_(layout), present_(layout.variable_words) {}

  // Returns its ticks.
  std::int64_t load(Key key) {
    variables.clear();
    pairs.clear();
    triples.clear();
    longer_.clear();
    layout_.for_each_variable(key, [&](Variable variable) {
      variables.push_back(variable);
      for (const Literal literal : {positive(variable), negative(variable)})
        layout_.for_each_partner(literal, present_,
                                 [&](Literal other) { pairs.push_back({literal, other}); });
      present_[variable / 64] |= bit_of(variable);
    });
    std::int64_t work = 15 * variables.size() + 2 * pairs.size();
    layout_.for_each_long_clause(key, [&](std::span<const Literal> clause) {
      add(clause);
      work += 6 + clause.size();
    });
    for (const Variable variable : variables) present_[variable / 64] = 0;
    return work;
  }

  template <class Visit>
  void for_each_longer(Visit visit) const {
    for (std::size_t start = 0; start < longer_.size(); start += longer_[start] + 1)
      visit(std::span(longer_).subspan(start + 1, longer_[start]));
  }

  std::size_t literals() const { return 2 * pairs.size() + 3 * triples.size() + longer_.size(); }

  std::vector<Variable> variables;
  std::vector<std::array<Literal, 2>> pairs;
  std::vector<std::array<Literal, 3>> triples;

 private:
  void add(std::span<const Literal> clause) {
    if (kept_.size() < clause.size()) kept_.resize(clause.size());
    std::uint32_t size = 0;
    for (const Literal literal : clause) {
      kept_[size] = literal;
      size += present_[literal / 128] >> variable_of(literal) % 64 & 1;
    }
    if (size == 2) return pairs.push_back({kept_[0], kept_[1]});
    if (size == 3) return triples.push_back({kept_[0], kept_[1], kept_[2]});
    longer_.push_back(size);
    longer_.insert(longer_.end(), kept_.begin(), kept_.begin() + size);
  }

  const Layout& layout_;
  std::vector<std::uint64_t> present_;  // All zero between calls.
  std::vector<Literal> longer_;         // Each clause is its size, then its literals.
  Clause kept_;
};

}  // namespace ienerve::search
