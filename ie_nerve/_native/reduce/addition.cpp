// Bounded variable addition (Manthey, Heule and Biere). Where each of some literals forms a clause
// with each of some remainders, a new variable takes the place of the literals in all of them.
// It is defined as their conjunction, in both directions, so it keeps the count. A search that
// splits on it no longer tells apart which of the literals are false.
#include <queue>

#include "reduce/clause_store.hpp"
#include "reduce/preprocess.hpp"

namespace ienerve::preprocess {
namespace {

using Index = ClauseStore::Index;

// The literal that `other` has in place of `literal`, if the two clauses differ in nothing else.
std::optional<Literal> substitute(const Clause& clause, Literal literal, const Clause& other) {
  if (clause.size() != other.size()) return std::nullopt;
  std::optional<Literal> found;
  auto mine = clause.begin();
  for (const Literal theirs : other) {
    mine += mine != clause.end() && *mine == literal;
    if (mine != clause.end() && *mine == theirs)
      ++mine;
    else if (std::exchange(found, theirs))
      return std::nullopt;
  }
  return found != literal ? found : std::nullopt;
}

class Adder {
 public:
  Adder(Cnf& cnf, std::size_t least_saving, Budget& budget)
      : cnf_(cnf), least_saving_(least_saving), budget_(budget), store_(cnf, budget) {}

  void run() {
    for (Literal literal = 0; literal < 2 * cnf_.variables; literal++) enqueue(literal);
    while (!queue_.empty() && !budget_.exhausted()) {
      const auto [frequency, rank] = queue_.top();
      queue_.pop();
      const Literal literal = ~rank;
      if (frequency != store_.frequency(literal))
        enqueue(literal);
      else if (find_grid(literal))
        replace_grid();
    }
  }

 private:
  // A clause of the grid. Its row is the clause that has the grid's first literal in its place.
  struct Cell {
    Index row, clause;
    Literal literal;
  };

  void enqueue(Literal literal) {
    if (store_.frequency(literal) >= 3 && !cnf_.hidden[variable_of(literal)])
      queue_.emplace(store_.frequency(literal), ~literal);
  }

  static std::int64_t saving(std::int64_t literals, std::int64_t rows) {
    return literals * rows - literals - rows - 1;
  }

  void find_cells(Literal first) {
    cells_.clear();
    for (const Index row : store_.holding(first)) {
      const Clause& clause = store_[row];
      if (clause.size() < 2 || budget_.exhausted()) continue;
      const Literal rarest = std::ranges::min(clause, {}, [&](Literal each) {
        return each == first ? ~std::size_t{0} : store_.frequency(each);
      });
      cells_.push_back({row, row, first});
      budget_.spend(20 + 10 * store_.frequency(rarest));
      for (const Index other : store_.holding(rarest))
        if (const auto literal = substitute(clause, first, store_[other]);
            literal && !cnf_.hidden[variable_of(*literal)])
          cells_.push_back({row, other, *literal});
    }
  }

  // Takes the literal that keeps most rows, for as long as that saves more clauses.
  bool find_grid(Literal first) {
    find_cells(first);
    literals_.clear();
    tally_.resize(2 * cnf_.variables);
    for (std::int64_t rows = 0;;) {
      budget_.spend(20 + 6 * cells_.size());
      for (const Cell cell : cells_) tally_[cell.literal]++;
      for (const Literal taken : literals_) tally_[taken] = tally_[negation(taken)] = 0;
      Literal best = first;
      std::int64_t most = literals_.empty() ? tally_[first] : 0;
      for (const Cell cell : cells_)
        if (const std::int64_t count = std::exchange(tally_[cell.literal], 0); count > most)
          best = cell.literal, most = count;
      const std::int64_t size = literals_.size();
      if (!most || (size && saving(size + 1, most) <= saving(size, rows)))
        return saving(size, rows) >= least_saving_;
      literals_.push_back(best);
      rows = most;
      keep_rows_with(best);
    }
  }

  void keep_rows_with(Literal literal) {
    auto kept = cells_.begin();
    for (auto start = kept, end = kept; start != cells_.end(); start = end) {
      bool has_it = false;
      for (; end != cells_.end() && end->row == start->row; ++end)
        has_it |= end->literal == literal;
      for (; has_it && start != end; ++start) *kept++ = *start;
    }
    cells_.erase(kept, cells_.end());
  }

  void replace_grid() {
    std::erase_if(cells_, [&](Cell cell) { return !std::ranges::count(literals_, cell.literal); });
    const Literal all = positive(store_.add_variable());
    std::vector<Clause> clauses;
    for (const Cell cell : cells_)
      if (cell.row == cell.clause) {
        std::erase(clauses.emplace_back(store_[cell.row]), cell.literal);
        clauses.back().push_back(all);
      }
    for (const Cell cell : cells_) store_.remove(cell.clause);
    Clause definition{all};
    for (const Literal literal : literals_) {
      clauses.push_back({literal, negation(all)});
      definition.push_back(negation(literal));
    }
    std::ranges::sort(definition);
    clauses.push_back(std::move(definition));
    for (Clause& clause : clauses) store_.add(std::move(clause));
    for (const Literal literal : {literals_[0], all, negation(all)}) enqueue(literal);
  }

  Cnf& cnf_;
  const std::int64_t least_saving_;
  Budget& budget_;
  ClauseStore store_;
  std::priority_queue<std::pair<std::size_t, Literal>>
      queue_;                // The most frequent, then the lowest.
  std::vector<Cell> cells_;  // Row by row.
  Clause literals_;
  std::vector<std::uint32_t> tally_;  // By literal; all zero between calls.
};

}  // namespace

void add_variables(Cnf& cnf, std::size_t least_saving, Budget& budget) {
  Adder(cnf, least_saving, budget).run();
}

}  // namespace ienerve::preprocess
