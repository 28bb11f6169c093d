// Orders for a sweep. The states of a level are taken to be all combinations of the nodes that the
// factors can have reached, which for a factor depends on how many of its variables have values.
#pragma once

#include <random>

#include "bdd/bdd.hpp"

namespace ienerve::bdd {

class SweepOrders {
 public:
  SweepOrders(const Factors& factors, Variable variables);

  // The binary logarithm of the states of all levels together.
  double cost(std::span<const Variable> order, Budget& budget);

  // Starts at a factor that the seed picks, and always finishes the one next that needs the fewest
  // states, among about `most_tried`. Lists the factors' variables; none if the budget ends first.
  std::optional<std::vector<Variable>> greedy(std::uint64_t seed, std::size_t most_tried,
                                              Budget& budget);

 private:
  bool is_finished(std::size_t factor) const {
    return placed_in_[factor] == factors_[factor]->literals.size();
  }
  void place(Variable variable, Budget& budget);
  void take_back(std::size_t length);
  double finish(std::size_t factor, Budget& budget);

  const Factors factors_;
  std::vector<std::vector<double>> log_widths_;
  std::vector<std::vector<std::uint32_t>> holding_;  // By variable: its factors.
  std::vector<std::uint32_t> placed_in_;
  std::vector<bool> is_placed_;
  std::vector<Variable> order_;
  double log_states_ = 0;
};

}  // namespace ienerve::bdd
