#include "circuits/checker.hpp"

namespace ienerve::circuits {
namespace {

std::vector<Clause> without_hidden(const Problem& problem) {
  std::vector<Clause> clauses = unpack(problem.clauses);
  const auto is_hidden = [&](Literal literal) {
    return variable_of(literal) >= Variable(problem.variables - problem.hidden);
  };
  std::erase_if(clauses, [&](const Clause& each) { return std::ranges::any_of(each, is_hidden); });
  return clauses;
}

}  // namespace

Checker::Checker(const Problem& problem)
    : shown_(problem.variables - problem.hidden),
      sieve_(without_hidden(problem)),
      solver_(problem.hidden ? problem.variables : 0) {
  if (!problem.hidden) return;
  for (const Clause& clause : unpack(problem.clauses)) solver_.add_clause(clause);
  for (Variable variable = shown_; variable < Variable(problem.variables); variable++)
    hidden_.push_back(variable);
}

void Checker::load(Columns columns, std::size_t size) {
  columns_ = std::move(columns);
  size_ = size;
  next_ = 0;
  alive_.clear();
}

Checker::Tally Checker::run(Budget& budget) {
  if (alive_.empty()) filter(budget);
  Tally tally;
  const std::size_t first = next_;
  for (std::size_t word = next_ / 64; word < columns_.words; word++) {
    Lanes& lanes = alive_[word];
    if (hidden_.empty()) tally.hits += std::popcount(std::exchange(lanes, 0));
    for (; lanes; lanes &= lanes - 1) {
      next_ = 64 * word + std::countr_zero(lanes);
      const sat::Verdict verdict = extend(next_, budget);
      if (verdict == sat::Verdict::unknown) return {tally.hits, next_ - first};
      tally.hits += verdict == sat::Verdict::satisfiable;
    }
  }
  next_ = size_;
  return {tally.hits, next_ - first};
}

void Checker::filter(Budget& budget) {
  std::vector<Sieve::Batch> truths(2 * shown_);
  constexpr std::size_t kWords = Sieve::Batch().size();
  for (std::size_t start = 0; start < columns_.words; start += kWords) {
    const std::size_t words = std::min(kWords, columns_.words - start);
    for (Variable variable = 0; variable < shown_; variable++)
      for (std::size_t word = 0; word < words; word++) {
        truths[positive(variable)][word] = columns_[variable][start + word];
        truths[negative(variable)][word] = ~columns_[variable][start + word];
      }
    budget.spend(4 * shown_);
    const Sieve::Batch kept = sieve_.survivors(truths, budget);
    for (std::size_t word = 0; word < words; word++)
      alive_.push_back(kept[word] & used_lanes(size_, start + word));
  }
}

sat::Verdict Checker::extend(std::size_t lane, Budget& budget) {
  if (budget.exhausted()) return sat::Verdict::unknown;
  bool consistent = !solver_.refuted();
  for (Variable variable = 0; variable < shown_ && consistent; variable++) {
    const bool is_true = columns_[variable][lane / 64] >> lane % 64 & 1;
    const Literal literal = is_true ? positive(variable) : negative(variable);
    budget.spend(5);
    if (solver_.is_assigned(variable)) {
      consistent = solver_.is_true(literal);
    } else {
      solver_.decide(literal);
      consistent = solver_.propagate();
    }
  }
  const sat::Verdict verdict =
      consistent ? solver_.solve(hidden_, budget) : sat::Verdict::unsatisfiable;
  solver_.backtrack(0);
  budget.spend(20 + solver_.take_work());
  return verdict;
}

}  // namespace ienerve::circuits
