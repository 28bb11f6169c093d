#include "bdd/sweep_order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ienerve::bdd {

SweepOrders::SweepOrders(const Factors& factors, Variable variables)
    : factors_(factors), holding_(variables), placed_in_(factors.size()), is_placed_(variables) {
  for (const auto& bdd : factors) {
    for (const Literal literal : bdd->literals)
      holding_[variable_of(literal)].push_back(log_widths_.size());
    std::vector<double>& logs = log_widths_.emplace_back();
    for (const std::uint32_t width : bdd->widths()) logs.push_back(std::log2(std::max(1u, width)));
  }
}

void SweepOrders::place(Variable variable, Budget& budget) {
  is_placed_[variable] = true;
  order_.push_back(variable);
  for (const std::uint32_t factor : holding_[variable]) {
    const std::uint32_t placed = ++placed_in_[factor];
    log_states_ += log_widths_[factor][placed] - log_widths_[factor][placed - 1];
  }
  budget.spend(15 + 8 * holding_[variable].size());
}

void SweepOrders::take_back(std::size_t length) {
  for (; order_.size() > length; order_.pop_back()) {
    is_placed_[order_.back()] = false;
    for (const std::uint32_t factor : holding_[order_.back()]) {
      const std::uint32_t placed = placed_in_[factor]--;
      log_states_ -= log_widths_[factor][placed] - log_widths_[factor][placed - 1];
    }
  }
}

// Places a factor's other variables, and returns the most states on the way.
double SweepOrders::finish(std::size_t factor, Budget& budget) {
  double peak = 0;
  budget.spend(factors_[factor]->literals.size());
  for (const Literal literal : factors_[factor]->literals)
    if (!is_placed_[variable_of(literal)]) {
      place(variable_of(literal), budget);
      peak = std::max(peak, log_states_);
    }
  return peak;
}

double SweepOrders::cost(std::span<const Variable> order, Budget& budget) {
  double total = 0, log_width = 0;
  for (const Variable variable : order) {
    place(variable, budget);
    log_width = std::min(log_width + 1, log_states_);
    total = std::max(total, log_width) + std::log2(1 + std::exp2(-std::abs(total - log_width)));
  }
  take_back(0);
  return total;
}

std::optional<std::vector<Variable>> SweepOrders::greedy(std::uint64_t seed, std::size_t most_tried,
                                                         Budget& budget) {
  std::mt19937_64 random(seed);
  budget.spend(1500 + 10 * factors_.size());
  std::vector<std::uint32_t> waiting(factors_.size()), begun;
  std::iota(waiting.begin(), waiting.end(), 0);
  std::ranges::shuffle(waiting, random);
  std::vector<bool> is_begun(factors_.size());
  const auto finished = [&](std::uint32_t factor) { return is_finished(factor); };

  while (!waiting.empty() && !budget.exhausted()) {
    const std::size_t length = order_.size();
    std::uint32_t best = waiting.back();
    double best_score = INFINITY;
    for (const std::vector<std::uint32_t>* list : {&begun, &waiting})
      for (const std::uint32_t factor : std::span(*list).last(std::min(list->size(), most_tried))) {
        if (!length || is_finished(factor)) continue;
        const double peak = finish(factor, budget), score = peak + log_states_;
        if (score < best_score - 1e-6) best_score = score, best = factor;
        take_back(length);
      }
    finish(best, budget);
    for (const Variable variable : std::span(order_).subspan(length))
      for (const std::uint32_t factor : holding_[variable])
        if (!is_begun[factor]) is_begun[factor] = true, begun.push_back(factor);
    budget.spend(2 * begun.size());
    std::erase_if(begun, finished);
    while (!waiting.empty() && finished(waiting.back())) waiting.pop_back();
  }
  std::optional<std::vector<Variable>> order;
  if (waiting.empty()) order = order_;
  take_back(0);
  return order;
}

}  // namespace ienerve::bdd
