// Counts a component of a few plain variables by truth table. Most components are that small.
#pragma once

#include <array>

#include "search/layout.hpp"

namespace ienerve::search {

class TruthTable {
 public:
  static constexpr std::uint32_t kMostVariables = 14;

  explicit TruthTable(const Layout& layout)
      : layout_(layout), columns_(2 * layout.variables), present_(layout.variable_words) {}

  // Whether all variables are shown and unweighted.
  bool can_count(Key key) const {
    std::uint64_t special = 0;
    for_each_word(key, [&](BitWord entry) {
      if (layout_.is_variable_word(entry.word))
        special |= entry.bits & (layout_.weighted[entry.word] | ~layout_.shown[entry.word]);
    });
    return !special;
  }

  std::int64_t count(Key key, std::int64_t& work) {
    variables_ = 0;
    layout_.for_each_variable(key, [&](Variable variable) { add_column(variable); });
    high_bits_ = (1u << (std::max(variables_, 6u) - 6)) - 1;
    std::fill_n(rows_.begin(), high_bits_ + 1, ~std::uint64_t{0});
    work_ = 30 * variables_;

    for (const Variable variable : std::span(members_).first(variables_)) {
      present_[variable / 64] ^= bit_of(variable);
      require_partners(positive(variable));
      require_partners(negative(variable));
    }
    layout_.for_each_long_clause(key, [&](std::span<const Literal> literals) {
      Column clause;
      for (const Literal literal : literals) clause |= columns_[literal];
      require(clause);
    });

    for (const Variable variable : std::span(members_).first(variables_))
      columns_[positive(variable)] = columns_[negative(variable)] = {};
    std::int64_t models = 0;
    for (std::uint32_t word = 0; word <= high_bits_; word++) models += std::popcount(rows_[word]);
    work += work_;
    return models >> (6 - std::min(variables_, 6u));
  }

 private:
  // Where a literal or a clause holds: at `places` of every word, and everywhere in the words whose
  // number has a bit of `ones` set or a bit of `zeros` clear. A false literal holds nowhere.
  struct Column {
    std::uint64_t places = 0;
    std::uint32_t ones = 0, zeros = 0;

    Column& operator|=(const Column& other) {
      places |= other.places;
      ones |= other.ones;
      zeros |= other.zeros;
      return *this;
    }
  };

  void add_column(Variable variable) {
    const std::uint32_t index = variables_++;
    members_[index] = variable;
    present_[variable / 64] |= bit_of(variable);
    const std::uint32_t high = index < 6 ? 0 : 1u << (index - 6);
    columns_[positive(variable)] = {high ? 0 : kColumns[index], high, 0};
    columns_[negative(variable)] = {high ? 0 : ~kColumns[index], 0, high};
  }

  // The binary clauses of a literal with the variables that are still `present_`.
  void require_partners(Literal literal) {
    layout_.for_each_partner(literal, present_, [&](Literal other) {
      Column clause = columns_[literal];
      require(clause |= columns_[other]);
    });
  }

  void require(const Column& clause) {
    const std::uint32_t free = high_bits_ & ~(clause.ones | clause.zeros);
    std::uint32_t subset = 0;
    do rows_[subset | clause.zeros] &= clause.places;
    while ((subset = (subset - free) & free));
    work_ += 12 + (1 << std::popcount(free));
  }

  const Layout& layout_;
  std::vector<Column> columns_;  // By literal; empty outside the component.
  std::vector<std::uint64_t> present_;
  std::array<Variable, kMostVariables> members_;
  std::array<std::uint64_t, 1 << (kMostVariables - 6)> rows_;
  std::uint32_t variables_ = 0, high_bits_ = 0;
  std::int64_t work_ = 0;
};

}  // namespace ienerve::search
