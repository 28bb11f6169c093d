#include "bdd/sums/sum_arrays.hpp"

#include <cmath>
#include <numeric>

#include "bdd/sums/cells.hpp"
#include "bdd/weigh.hpp"
#include "common/simd.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::size_t kCellsAtATime = 2048;  // Both values then find them in the cache.
constexpr double kTicksPerRow = 30;

using Weights = std::vector<std::array<Number, 2>>;  // By level and value, of the shown variables.

template <class Cells>
class Arrays final : public SumArrays {
  using Levels = std::vector<std::shared_ptr<const Cells>>;

 public:
  Arrays(SumGrid grid, std::vector<Variable> order, Weights weights, Variable shown, Goal goal,
         double most_kept_bytes, std::uint32_t precision)
      : grid_(std::move(grid)),
        order_(std::move(order)),
        weights_(std::move(weights)),
        shown_(shown),
        goal_(goal),
        completions_(grid_.levels() + 1),
        bits_before_(completions_.size()) {
    for (std::size_t level = 0; level < grid_.levels(); level++)
      bits_before_[level + 1] = bits_before_[level] + bits_of(level);
    if (precision) most_limbs_ = precision / 64;
    double all_bytes = 0;
    for (std::size_t level = 0; level <= grid_.levels(); level++) {
      all_bytes += bytes_at(level);
      widest_bytes_ = std::max(widest_bytes_, bytes_at(level));
      one_way_ticks_ += ticks_at(level);
    }
    if (all_bytes > most_kept_bytes) interval_ = std::ceil(std::sqrt(grid_.levels() + 1.0));
    const double kept = goal == Goal::count ? 0
                        : interval_ == 1    ? all_bytes
                                            : all_bytes / interval_ + interval_ * widest_bytes_;
    least_bytes_ = kept + 2 * widest_bytes_;
  }

  double expected_ticks() const override {
    return one_way_ticks_ * (goal_ == Goal::marginals ? 3 + recomputes() : 1);
  }
  double least_bytes() const override { return least_bytes_; }
  double progress() const override { return std::min(1.0, spent_ / (expected_ticks() + 1)); }
  bool recomputes() const override { return goal_ != Goal::count && interval_ > 1; }
  double bytes() const override { return spent_ ? least_bytes_ : 0; }

  bool run(Budget& budget, std::size_t most_bytes) override {
    if (least_bytes_ > most_bytes) throw std::bad_alloc();
    const std::int64_t before = budget.spent();
    const bool has_finished = go_on(budget);
    spent_ += budget.spent() - before;
    return has_finished;
  }

  Number count() const override { return grid_.cells(0) ? (*completions_[0])[0] : Number(0); }
  std::span<const Number> marginals() const override { return marginals_; }

  compiled::Columns draw(std::size_t number, compiled::Random& random,
                         Control& control) const override {
    if (count().is_zero()) throw std::domain_error("there is nothing to draw");
    compiled::Columns columns(shown_, number);
    std::vector<std::size_t> cells(number);
    Levels completions = completions_;
    Budget budget(control, INFINITY);
    for (std::size_t level = 0; level < weights_.size(); completions[level++].reset()) {
      if (!provide(completions, level + 1, budget) || control.should_stop()) break;
      for (std::size_t sample = 0; sample < number; sample++) {
        Integer shares[2];
        std::size_t targets[2] = {};
        grid_.visit_runs(level, cells[sample], 1, [&](SumGrid::Run run) {
          targets[run.value] = run.to;
          shares[run.value] =
              (*completions[level + 1])[run.to].real() * weights_[level][run.value].real();
        });
        const bool value = random.chance(shares[1], shares[0] + shares[1]);
        columns[order_[level]][sample / 64] |= std::uint64_t{value} << sample % 64;
        cells[sample] = targets[value];
      }
    }
    return columns;
  }

  std::unique_ptr<compiled::Rows> rows() const override { return std::make_unique<Paths>(*this); }

 private:
  // Depth first through the cells that have a way to finish.
  class Paths final : public compiled::Rows {
   public:
    explicit Paths(const Arrays& arrays)
        : Rows(arrays.shown_), arrays_(arrays), known_(arrays.completions_) {
      finished_ = arrays.count().is_zero();
    }

   private:
    struct Place {
      std::size_t level, cell;
    };

    Step find_row(Budget& budget) override {
      if (!at_) {
        if (untried_.empty()) return Step::finished;
        at_ = untried_.back();
        untried_.pop_back();
        row_[arrays_.order_[at_->level - 1]] = 1;
      }
      for (auto& [level, cell] = *at_; level < arrays_.weights_.size(); level++) {
        if (!known_[level + 1] && !recompute(level + 1, budget)) return Step::paused;
        std::optional<std::size_t> targets[2];
        arrays_.grid_.visit_runs(level, cell, 1, [&, next = level + 1](SumGrid::Run run) {
          if (!(*known_[next])[run.to].is_zero()) targets[run.value] = run.to;
        });
        const bool is_either = targets[0] == targets[1];
        if (targets[0] && targets[1] && !is_either) untried_.push_back({level + 1, *targets[1]});
        row_[arrays_.order_[level]] = is_either ? kEither : !targets[0];
        cell = *targets[!targets[0]];
        budget.spend(2 * kTicksPerRow);
      }
      at_.reset();
      return Step::found;
    }

    // Beside the levels that are always kept, only those of one stretch stay.
    bool recompute(std::size_t wanted, Budget& budget) {
      const std::size_t interval = arrays_.interval_;
      for (std::size_t level = 0; level < known_.size(); level++)
        if (level % interval && level / interval != wanted / interval) known_[level].reset();
      return arrays_.provide(known_, wanted, budget);
    }

    const Arrays& arrays_;
    Levels known_;
    std::optional<Place> at_ = Place{0, 0};  // None after a row.
    std::vector<Place> untried_;             // Where the value 1 leads, beside a 0 in the row.
  };

  bool is_counted(std::size_t level) const {
    return level < weights_.size() && goal_ != Goal::models;
  }
  // At least the binary logarithm of the weight of both values.
  double bits_of(std::size_t level) const {
    if (!is_counted(level)) return 0;
    const auto& [one, other] = weights_[level];
    if (!std::is_same_v<Cells, LimbCells>)
      return std::max(one.bit_length(), other.bit_length()) + 1;
    return std::log2(double(one.as_limb()) + double(other.as_limb())) + 1e-9;
  }
  std::size_t limbs_for(double bits) const { return std::min<double>(most_limbs_, bits / 64 + 1); }
  std::size_t limbs_at(std::size_t level) const {
    return limbs_for(bits_before_.back() - bits_before_[level]);
  }
  std::size_t limbs_both_ways(std::size_t level) const {
    return std::max(limbs_at(level), goal_ == Goal::marginals ? limbs_for(bits_before_[level]) : 0);
  }
  double bytes_at(std::size_t level) const {
    return grid_.cells(level) * Cells::bytes_each(limbs_both_ways(level));
  }
  double ticks_at(std::size_t level) const {
    return 1000 + grid_.cells(level) * Cells::ticks_each(limbs_both_ways(level)) +
           kTicksPerRow * grid_.rows(level);
  }

  // Calls `after(first, end)` once those cells have had their runs. False if the control stops.
  template <class Visit, class After>
  bool visit_level(std::size_t level, Budget& budget, Visit visit, After after) const {
    budget.spend(ticks_at(level));
    return with_fast_instructions([&] {
      for (std::size_t cell = 0, cells = grid_.cells(level), polled = 0; cell < cells;) {
        const std::size_t first = cell;
        after(first, cell = grid_.visit_runs(level, first, kCellsAtATime, visit));
        if (cell - polled < 4 * kCellsAtATime) continue;
        if (polled = cell; budget.control().should_stop()) return false;
      }
      return true;
    });
  }

  // Null if the control stops.
  std::shared_ptr<const Cells> completions_at(std::size_t level, const Levels& known,
                                              Budget& budget) const {
    auto cells = std::make_shared<Cells>(grid_.cells(level), limbs_at(level));
    if (level == grid_.levels()) {
      for (std::size_t cell = 0; cell < grid_.cells(level); cell++) cells->set_to_one(cell);
      return cells;
    }
    const bool is_hidden = !is_counted(level);
    const Number one = 1;
    const auto add = [&](SumGrid::Run run) {
      cells->add({run.from}, *known[level + 1], {run.to, run.converges}, run.length,
                 is_hidden ? one : weights_[level][run.value]);
    };
    const auto cap = [&](std::size_t first, std::size_t end) {
      while (is_hidden && first < end) cells->cap_at_one(first++);
    };
    return visit_level(level, budget, add, cap) ? cells : nullptr;
  }

  // Computes a level from the nearest later one that is known. False if the budget ends first.
  bool provide(Levels& known, std::size_t wanted, Budget& budget) const {
    std::size_t level = wanted;
    while (level < known.size() && !known[level]) level++;
    for (; level > wanted; level--) {
      if (budget.exhausted() || !(known[level - 1] = completions_at(level - 1, known, budget)))
        return false;
      const bool is_needed = level % interval_ == 0 || level < wanted + interval_;
      if (level < known.size() && (goal_ == Goal::count || !is_needed)) known[level].reset();
    }
    return true;
  }

  bool go_on(Budget& budget) {
    if (!provide(completions_, 0, budget)) return false;
    if (goal_ != Goal::marginals) return true;
    if (!arrivals_) {
      marginals_.resize(2 * shown_);
      arrivals_.emplace(grid_.cells(0), 1);
      if (grid_.cells(0)) arrivals_->set_to_one(0);
    }
    while (level_ < weights_.size())
      if (!provide(completions_, level_ + 1, budget) || budget.exhausted() || !go_forwards(budget))
        return false;
    return true;
  }

  // A literal's marginal is the ways to arrive at each cell, times those to finish through it.
  bool go_forwards(Budget& budget) {
    Cells next(grid_.cells(level_ + 1), limbs_for(bits_before_[level_ + 1]));
    Number through[2];
    const auto pass_on = [&](SumGrid::Run run) {
      const Cursor to{run.to, run.converges};
      next.add(to, *arrivals_, {run.from}, run.length, weights_[level_][run.value]);
      through[run.value] += arrivals_->dot(run.from, *completions_[level_ + 1], to, run.length);
    };
    budget.spend(ticks_at(level_));
    if (!visit_level(level_, budget, pass_on, [](std::size_t, std::size_t) {})) return false;
    for (const bool value : {false, true})
      marginals_[positive(order_[level_]) + !value] = through[value] * weights_[level_][value];
    arrivals_ = std::move(next);
    completions_[++level_].reset();
    return true;
  }

  const SumGrid grid_;
  const std::vector<Variable> order_;
  const Weights weights_;
  const Variable shown_;
  const Goal goal_;
  Levels completions_;
  std::vector<double> bits_before_;  // By level: a bound on the weight of all ways there.
  std::size_t most_limbs_ = -1, interval_ = 1;  // Every so many levels, one is kept.
  double widest_bytes_ = 0, least_bytes_ = 0, one_way_ticks_ = 0, spent_ = 0;

  std::size_t level_ = 0;
  std::optional<Cells> arrivals_;
  std::vector<Number> marginals_;
};

}  // namespace

std::unique_ptr<SumArrays> make_sum_arrays(SumGrid grid, std::vector<Variable> order,
                                           const Problem& problem, SumArrays::Goal goal,
                                           double most_kept_bytes) {
  Weights weights;
  bool fit_limbs = true;
  const auto is_shown = [&](Variable each) { return each < Variable(problem.shown()); };
  if (!std::ranges::is_partitioned(order, is_shown))
    throw std::invalid_argument("hidden variables must come last");
  for (auto each = order.begin(); each != order.end() && is_shown(*each); each++) {
    weights.push_back({weight_of(problem, negative(*each)), weight_of(problem, positive(*each))});
    for (const Number& weight : weights.back()) fit_limbs &= weight.as_limb() != 0;
  }
  if (!fit_limbs)
    return std::make_unique<Arrays<NumberCells>>(std::move(grid), std::move(order), weights,
                                                 problem.shown(), goal, most_kept_bytes,
                                                 problem.arithmetic().precision);
  return std::make_unique<Arrays<LimbCells>>(std::move(grid), std::move(order), weights,
                                             problem.shown(), goal, most_kept_bytes, 0);
}

}  // namespace ienerve::bdd
