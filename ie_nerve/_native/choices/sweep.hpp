// Counts breadth first: for each key that the groups so far can leave, the weight of the ways to
// get there. It holds two layers at a time, and can pause anywhere.
#pragma once

#include "choices/layer.hpp"

namespace ienerve::choices {

class Sweep {
 public:
  // The model must outlive it.
  Sweep(const Model& model, Plan plan);

  // The count, or none if the budget ends first. Throws std::bad_alloc beyond `most_bytes`.
  std::optional<Number> run(Budget& budget, std::size_t most_bytes);

  // A guess at the ticks that are still needed.
  double forecast() const;
  std::uint64_t states() const { return states_; }
  std::size_t bytes() const {
    return from_.bytes() + to_.bytes() + number_bytes_ + new_number_bytes_;
  }

 private:
  template <std::size_t kWords>
  bool finish_stage(Budget& budget);
  template <std::size_t kWords>
  std::int64_t expand(const std::uint64_t* entry, const Stage& stage);
  std::int64_t add_weighted(std::uint64_t source, const Move& move, std::uint64_t& target);
  void begin_stage();
  void reserve(std::size_t more_bytes) const;

  const Model& model_;
  const Plan plan_;
  // Without weights a count is limbs in its layer. With them it is 1 + a place among the numbers.
  const bool is_weighted_;
  Layer from_, to_;
  std::vector<Number> numbers_, new_numbers_;
  Number scratch_;
  std::size_t stage_ = 0, slot_ = 0, number_bytes_ = 0, new_number_bytes_ = 0, most_bytes_ = 0;
  bool is_begun_ = false;
  double log_ways_ = 0;  // No count of `to_` passes 2 to this power.
  double growth_ = 1;
  std::uint64_t states_ = 0, ticks_ = 0;
};

}  // namespace ienerve::choices
