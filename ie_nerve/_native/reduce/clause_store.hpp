// Clauses with their occurrence lists, kept free of subsumed and self-subsumed clauses as far as a
// bounded look finds them. Clauses are sorted; a removed one is empty.
#pragma once

#include "common/budget.hpp"
#include "reduce/cnf.hpp"

namespace ienerve::preprocess {

class ClauseStore {
 public:
  using Index = std::uint32_t;

  // Works on the formula's own list of clauses, and tidies it at the end.
  ClauseStore(Cnf& cnf, Budget& budget);
  ~ClauseStore() { std::erase(cnf_.clauses, Clause{}); }

  const Clause& operator[](Index index) const { return cnf_.clauses[index]; }
  std::size_t frequency(Literal literal) const { return frequency_[literal]; }
  const std::vector<Index>& holding(Literal literal);

  Variable add_variable();
  void add(Clause clause);
  void remove(Index index);

  // Lets the clauses that are new or shorter subsume and shorten the others.
  void subsume(Budget& budget);

  // The variables whose clauses changed since the last call.
  std::vector<Variable> take_touched();

 private:
  void enlist(Index index);
  void touch(const Clause& clause);
  void strengthen(Index index, Literal dropped);
  void subsume_with(Index index, Budget& budget);
  bool is_subsumed(const Clause& clause);

  Cnf& cnf_;
  Budget& budget_;
  std::vector<std::vector<Index>> lists_;  // May still name removed clauses.
  std::vector<std::uint32_t> frequency_;
  std::vector<std::uint64_t> signatures_;  // A bit for each variable of a clause.
  std::vector<Index> fresh_;
  std::vector<bool> is_touched_;
  std::vector<Variable> touched_;
};

}  // namespace ienerve::preprocess
