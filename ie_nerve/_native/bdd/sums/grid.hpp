// The cells of a dynamic program over some linear constraints, without their numbers.
//
// At level i, the first i variables have values. A cell is a partial sum of each constraint and a
// state of one BDD, the guide, which stands for all other constraints. Only the sums that can still
// go either way have cells. They are consecutive, so a value moves whole runs of cells.
#pragma once

#include "bdd/sums/sum.hpp"
#include "bdd/track.hpp"

namespace ienerve::bdd {

class SumGrid {
 public:
  // The order has all their variables, and the guide's in the order of its levels.
  SumGrid(std::vector<Sum> sums, const std::shared_ptr<const Bdd>& guide,
          std::span<const Variable> order);

  std::size_t levels() const { return steps_.size(); }
  double cells(std::size_t level) const;
  double rows(std::size_t level) const;

  // So many cells from `from` on lead to those from `to` on in the next level, or all to that one.
  struct Run {
    bool value;
    std::size_t from, to, length;
    bool converges;
  };

  // Visits the runs of some cells of a level, up to the end of their row. Returns the next cell.
  template <class Visit>
  std::size_t visit_runs(std::size_t level, std::size_t first, std::size_t most,
                         Visit visit) const {
    const Step& step = steps_[level];
    const std::span<const Window> here = windows_[level], next = windows_[level + 1];
    const std::int64_t start = first % here[0].size;
    const std::int64_t length = std::min<std::int64_t>(most, here[0].size - start);
    for (const bool value : {false, true}) {
      const std::optional<std::size_t> row = row_after(level, first / here[0].size, value);
      if (!row) continue;
      // The first cell leads to this place in the next row. Those before its start are decided.
      const std::int64_t place = here[0].low + start + step.added[value][0] - next[0].low;
      const std::int64_t before = std::clamp<std::int64_t>(-place, 0, length);
      const std::int64_t end = std::clamp<std::int64_t>(next[0].size - place, before, length);
      const std::size_t to = *row * next[0].size;
      if (before && is_one_sided_[0]) visit(Run{value, first, to, std::size_t(before), true});
      if (end > before)
        visit(Run{value, first + before, to + place + before, std::size_t(end - before), false});
    }
    return first + length;
  }

 private:
  struct Window {
    std::int64_t low, size;
  };
  struct Step {
    Moves moves;                         // Of the guide, by the variable's value.
    std::vector<std::int64_t> added[2];  // Likewise, to each sum.
  };

  std::optional<std::size_t> row_after(std::size_t level, std::size_t row, bool value) const;

  // With an upper bound alone, the lowest sum of a window stands for all below it.
  std::vector<bool> is_one_sided_;
  std::vector<std::vector<Window>> windows_;  // By level and sum. A row is along the first sum.
  std::vector<Step> steps_;
  std::size_t last_states_;
};

}  // namespace ienerve::bdd
