// Each tuple that is not yet covered is pinned in a row whose witness has it, or else in one that
// the solver can change, or else in a new one. Then rounds try to drop rows: they pin only what the
// other rows are needed for, and move the tuples of the least needed into the room that this
// leaves.
//
// Nothing is stored for a tuple. It is covered if the bits of its literals share a row.
#include "cover/cover.hpp"

#include <cmath>
#include <numeric>

#include "cover/rows.hpp"

namespace ienerve::cover {
namespace {

constexpr std::size_t kNoRow = ~std::size_t{0};

class Builder {
 public:
  Builder(sat::Oracle& oracle, Variable shown, const Tuning& tuning, compiled::Random& random,
          Control& control)
      : oracle_(oracle),
        shown_(shown),
        tuning_(tuning),
        random_(random),
        budget_(control, INFINITY),
        rows_(oracle, shown, random, budget_),
        variables_(shown) {
    std::iota(variables_.begin(), variables_.end(), 0);
  }

  Cover run(int strength) {
    if (rows_.is_possible({})) rows_.append({});
    for (int size = 1; size <= strength && rows_.size(); size++) {
      shuffle();
      cover_all(size);
      std::erase_if(variables_, [&](Variable each) { return oracle_.is_assigned(each); });
    }
    const std::size_t first_rows = rows_.size();
    shrink(std::min<std::size_t>(strength, variables_.size()));
    compiled::Columns columns(shown_, rows_.size());
    for (Variable variable = 0; variable < shown_; variable++)
      std::copy_n(rows_.witnessed(positive(variable)), columns.words, columns[variable].begin());
    return {rows_.size(), first_rows, std::move(columns)};
  }

 private:
  void shuffle() {
    for (std::size_t left = variables_.size(); left > 1; left--)
      std::swap(variables_[left - 1], variables_[random_.fair() % left]);
  }

  // Calls `visit(tuple)` for each of that size that no row has pinned. Tuples that differ only in
  // their last literal come together, after a call of `enter(prefix)` that may skip them.
  template <class Enter, class Visit>
  void for_each_open(std::size_t size, Enter enter, Visit visit, Clause prefix = {},
                     std::size_t first = 0) {
    if (prefix.size() + 1 < size) {
      prefix.emplace_back();
      for (std::size_t place = first; place < variables_.size(); place++) {
        for (const Literal literal : {positive(variables_[place]), negative(variables_[place])}) {
          prefix.back() = literal;
          for_each_open(size, enter, visit, prefix, place + 1);
        }
        if (!first) budget_.control().report_progress(double(place) / variables_.size());
      }
      return;
    }
    bool is_entered = false;
    Clause tuple = prefix;
    tuple.emplace_back();
    gather(prefix);
    for (std::size_t place = first; place < variables_.size(); place++)
      for (const Literal literal : {positive(variables_[place]), negative(variables_[place])}) {
        const Lanes* const own = rows_.pinned(literal);
        if (std::ranges::any_of(shared_, [&](const Word& e) { return own[e.index] & e.rows; }))
          continue;
        if (!std::exchange(is_entered, true) && !enter(prefix)) return;
        tuple.back() = literal;
        budget_.spend(6);
        if (visit(tuple)) gather(prefix);
      }
    budget_.spend(50 + (variables_.size() - first) * (4 + shared_.size() / 2));
    if (budget_.exhausted()) throw Stopped();
  }

  // The rows that have pinned all of these literals.
  void gather(Tuple literals) {
    shared_.clear();
    for (std::size_t word = 0; word < rows_.words(); word++) {
      Lanes rows = ~Lanes{0};
      for (const Literal literal : literals) rows &= rows_.pinned(literal)[word];
      if (rows) shared_.push_back({word, rows});
    }
    budget_.spend(2 * rows_.words());
  }

  Lanes witnesses(Tuple tuple, std::size_t word) const {
    Lanes rows = compiled::used_lanes(rows_.size(), word);
    for (const Literal literal : tuple) rows &= rows_.witnessed(literal)[word];
    return rows;
  }

  // The first of the `candidates(word)` before `end` that `takes(row)`. Those go first that have
  // pinned most of the tuple already, and so lose the least room.
  template <class Candidates, class Takes>
  std::size_t first_row(Tuple tuple, std::size_t end, Candidates candidates, Takes takes) {
    for (int pinned = tuple.size(); pinned >= 0; pinned--)
      for (std::size_t word = 0; 64 * word < end; word++) {
        Lanes rows = candidates(word) & compiled::used_lanes(end, word), odd = 0, twice = 0;
        budget_.spend(4);
        if (!rows) continue;
        for (const Literal literal : tuple) {
          twice |= odd & rows_.pinned(literal)[word];
          odd ^= rows_.pinned(literal)[word];
        }
        rows &= (pinned % 2 ? odd : ~odd) & (pinned / 2 ? twice : ~twice);
        for (; rows; rows &= rows - 1)
          if (const std::size_t row = 64 * word + std::countr_zero(rows); takes(row)) return row;
      }
    return kNoRow;
  }

  bool pin_in_witness(Tuple tuple, std::size_t end) {
    const auto candidates = [&](std::size_t word) { return witnesses(tuple, word); };
    const std::size_t row = first_row(tuple, end, candidates, [](std::size_t) { return true; });
    if (row != kNoRow) rows_.pin(row, tuple);
    return row != kNoRow;
  }

  bool pin_by_solver(Tuple tuple, std::size_t end) {
    const auto candidates = [&](std::size_t word) {
      Lanes rows = ~Lanes{0};
      for (const Literal literal : tuple) rows &= ~rows_.pinned(negation(literal))[word];
      return rows;
    };
    const auto takes = [&](std::size_t row) {
      if (!(witnesses(tuple, row / 64) >> row % 64 & 1)) return rows_.try_pin(row, tuple);
      rows_.pin(row, tuple);
      return true;
    };
    return first_row(tuple, end, candidates, takes) != kNoRow;
  }

  // All shorter tuples are covered, so a prefix that no row has pinned is impossible.
  void cover_all(std::size_t size) {
    Clause implied;
    std::vector<bool> is_ruled_out(2 * shown_);
    const auto enter = [&](Tuple prefix) {
      if (shared_.empty()) return false;
      for (const Literal each : implied) is_ruled_out[negation(each)] = false;
      implied = rows_.consequences(prefix).value();
      for (const Literal each : implied) is_ruled_out[negation(each)] = true;
      return true;
    };
    for_each_open(size, enter, [&](Tuple tuple) {
      if (is_ruled_out[tuple.back()]) return false;
      if (pin_in_witness(tuple, rows_.size())) return true;
      if (!rows_.is_possible(tuple)) {
        forbid(tuple);
        return false;
      }
      if (!pin_by_solver(tuple, rows_.size()) && rows_.is_possible(tuple)) rows_.append(tuple);
      return true;
    });
  }

  // So that unit propagation rules out the longer tuples that have it.
  void forbid(Tuple tuple) {
    Clause clause;
    for (const Literal literal : tuple) clause.push_back(negation(literal));
    if (tuple.size() < kMostStrength) oracle_.add(clause);
  }

  void shrink(std::size_t size) {
    const double spent = budget_.spent();
    const double end =
        spent + std::max(1e9 * tuning_.least_shrinking, tuning_.shrinking_share * spent);
    for (int fruitless = 0; size && rows_.size() > 1 && budget_.spent() < end;) {
      drop_rows(size);
      fruitless = needed_rows().size() < rows_.size() ? 0 : fruitless + 1;
      if (fruitless >= tuning_.fruitless_rounds) break;
    }
    if (const auto needed = needed_rows(); size && needed.size() < rows_.size())
      rows_.start_again(needed);
  }

  // The rows that have a pin, those with most first.
  std::vector<std::size_t> needed_rows() const {
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < rows_.size(); row++)
      if (rows_.pins(row)) rows.push_back(row);
    std::ranges::stable_sort(rows, std::greater(),
                             [&](std::size_t row) { return rows_.pins(row); });
    return rows;
  }

  // All possible tuples are pinned before it and after it. Between, the witnesses have them.
  void drop_rows(std::size_t size) {
    rows_.start_again(needed_rows());
    const std::size_t kept = rows_.size() - std::ceil(tuning_.dropped_share * rows_.size());
    const auto enter = [](Tuple) { return true; };
    shuffle();
    for_each_open(size, enter, [&](Tuple tuple) {
      std::size_t only = kNoRow;
      for (std::size_t word = 0; 64 * word < kept; word++) {
        const Lanes rows = witnesses(tuple, word) & compiled::used_lanes(kept, word);
        budget_.spend(2);
        if (rows && (only != kNoRow || rows & (rows - 1))) return false;
        if (rows) only = 64 * word + std::countr_zero(rows);
      }
      if (only != kNoRow) rows_.pin(only, tuple);
      return only != kNoRow;
    });
    Clause homeless;
    for_each_open(size, enter, [&](Tuple tuple) {
      if (pin_in_witness(tuple, kept)) return true;
      for (std::size_t word = kept / 64; word < rows_.words(); word++)
        if (witnesses(tuple, word)) {
          homeless.insert(homeless.end(), tuple.begin(), tuple.end());
          break;
        }
      return false;
    });
    for (std::size_t start = 0; start < homeless.size(); start += size) {
      const Tuple tuple = Tuple(homeless).subspan(start, size);
      if (!pin_by_solver(tuple, kept)) pin_in_witness(tuple, rows_.size());
    }
  }

  struct Word {
    std::size_t index;
    Lanes rows;
  };

  sat::Oracle& oracle_;
  const Variable shown_;
  const Tuning& tuning_;
  compiled::Random& random_;
  Budget budget_;
  Rows rows_;
  std::vector<Variable> variables_;  // Those that are not known to have just one value.
  std::vector<Word> shared_;
};

}  // namespace

std::optional<Cover> find_cover(sat::Oracle& oracle, Variable shown, int strength,
                                const Tuning& tuning, compiled::Random& random,
                                Control& control) try {
  return Builder(oracle, shown, tuning, random, control).run(strength);
} catch (const Stopped&) {
  return std::nullopt;
}

}  // namespace ienerve::cover
