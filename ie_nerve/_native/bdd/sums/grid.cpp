#include "bdd/sums/grid.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

namespace ienerve::bdd {
namespace {

std::int64_t total_of(const Sum& sum) {
  return std::reduce(sum.coefficients.begin(), sum.coefficients.end(), std::int64_t{0});
}

// Without a common divisor, and with its bounds within reach. A lone bound becomes an upper one.
void normalise(Sum& sum) {
  std::int64_t divisor = 0;
  for (const std::int64_t each : sum.coefficients) divisor = std::gcd(divisor, each);
  divisor = std::max<std::int64_t>(divisor, 1);
  for (std::int64_t& each : sum.coefficients) each /= divisor;
  const std::int64_t total = total_of(sum);
  sum.least = sum.least <= 0 ? 0 : std::min((sum.least - 1) / divisor + 1, total + 1);
  sum.most = sum.most < 0 ? -1 : std::min(sum.most / divisor, total);
  if (sum.most < total) return;
  for (Literal& each : sum.literals) each = negation(each);
  sum.most = total - std::exchange(sum.least, 0);
}

}  // namespace

SumGrid::SumGrid(std::vector<Sum> sums, const std::shared_ptr<const Bdd>& guide,
                 std::span<const Variable> order)
    : windows_(order.size() + 1), steps_(order.size()) {
  if (sums.empty()) throw std::invalid_argument("there is no sum");
  std::ranges::for_each(sums, normalise);
  std::ranges::stable_sort(sums, std::greater<>(), [](const Sum& each) {
    return std::min(each.most, total_of(each) - (each.least ? each.least : each.most));
  });
  std::map<Variable, std::size_t> levels;
  for (std::size_t level = 0; level < order.size(); level++) levels[order[level]] = level;

  for (const Sum& sum : sums) {
    is_one_sided_.push_back(!sum.least);
    for (Step& step : steps_)
      for (std::vector<std::int64_t>& added : step.added) added.push_back(0);
    for (std::size_t place = 0; const Literal each : sum.literals)
      steps_[levels.at(variable_of(each))].added[!is_negative(each)].back() =
          sum.coefficients[place++];
    const std::int64_t total = total_of(sum), aim = sum.least ? sum.least : sum.most;
    std::int64_t passed = 0;
    for (std::size_t level = 0; level <= order.size(); level++) {
      const std::int64_t low = std::max<std::int64_t>(0, aim - (total - passed));
      const std::int64_t size = sum.least > sum.most ? 0 : std::min(passed, sum.most) - low + 1;
      windows_[level].push_back({low, size});
      if (level < order.size())
        passed += steps_[level].added[0].back() + steps_[level].added[1].back();
    }
  }

  Track track(guide);
  auto literal = guide->literals.begin();
  last_states_ = guide->root != Bdd::kNever;
  for (std::size_t level = 0; level < order.size(); level++) {
    Moves& moves = steps_[level].moves;
    if (literal == guide->literals.end() || variable_of(*literal) != order[level]) {
      for (std::uint32_t state = 0; state < last_states_; state++) moves.push_back({state, state});
      continue;
    }
    moves = by_variable(track.advance(), *literal++);
    moves.resize(std::exchange(last_states_, track.states()));
  }
  if (literal != guide->literals.end()) throw std::invalid_argument("the guide is out of order");
}

double SumGrid::rows(std::size_t level) const {
  double rows = level < levels() ? steps_[level].moves.size() : last_states_;
  for (const Window window : std::span(windows_[level]).subspan(1))
    rows = std::min(1e100, rows * window.size);
  return rows;
}

double SumGrid::cells(std::size_t level) const { return rows(level) * windows_[level][0].size; }

std::optional<std::size_t> SumGrid::row_after(std::size_t level, std::size_t row,
                                              bool value) const {
  const Step& step = steps_[level];
  std::size_t found = 0, stride = 1;
  for (std::size_t sum = 1; sum < is_one_sided_.size(); sum++) {
    const Window here = windows_[level][sum], next = windows_[level + 1][sum];
    const std::int64_t place = here.low + row % here.size + step.added[value][sum] - next.low;
    if (place >= next.size || (place < 0 && !is_one_sided_[sum])) return std::nullopt;
    found += stride * std::max<std::int64_t>(place, 0);
    stride *= next.size;
    row /= here.size;
  }
  const std::uint32_t state = step.moves[row][value];
  return state == kNoState ? std::nullopt : std::optional(found + stride * state);
}

}  // namespace ienerve::bdd
