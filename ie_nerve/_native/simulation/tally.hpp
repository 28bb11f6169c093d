// Weighs blocks of models, and adds them up. All is exact.
#pragma once

#include <array>
#include <optional>

#include "common/number.hpp"
#include "simulation/source.hpp"

namespace ienerve::simulation {

// Of the inner variables and then the outer ones, each for false and for true. None is a ball.
using Weights = std::vector<std::array<Number, 2>>;

// The weight of each lane, as a block for each binary digit. A set of lanes is then weighed by
// counting bits.
class LaneWeights {
 public:
  LaneWeights(const Weights& weights, int inner);

  Number of(const Block& lanes) const;

  // These two are known without building it.
  static double planes_for(const Weights& weights, int inner);
  static constexpr double kTicksPerPlane = 10;

 private:
  // The positive and the negative parts of the real, and then of the imaginary weights.
  std::vector<Block> planes_[4];
};

// The weight of the outer variables. Their highest bits seldom change, so those products are kept.
class OuterWeight {
 public:
  OuterWeight(const Weights& weights, int inner)
      : weights_(std::span(weights).subspan(inner)), from_(weights_.size() + 1, 1) {}

  const Number& of(std::uint64_t values);

 private:
  std::span<const std::array<Number, 2>> weights_;
  std::vector<Number> from_;  // Of the variables from each on.
  std::optional<std::uint64_t> values_;
};

class Tally {
 public:
  // Without `lanes`, all weights are 1. For marginals, each block has so many gates.
  Tally(const Source& source, const Weights& weights, const LaneWeights* lanes, bool has_marginals,
        std::size_t gates);

  static double ticks_per_block(int inner, int outer, const Weights& weights, bool has_marginals,
                                std::size_t gates);

  void add(const Models& models);
  Number weight_of(const Models& models);

  // Leaves it empty. For marginals, these are the weights of the models with each inner and outer
  // variable true, and with each gate. That of all models is last.
  std::vector<Number> take();

 private:
  template <class Sum, class Weigh>
  void add(const Models& models, std::vector<Sum>& sums, Weigh weigh);

  const int inner_, outer_;
  const LaneWeights* const lanes_;
  std::optional<OuterWeight> outer_weight_;
  std::vector<std::uint64_t> counts_;  // No source has 2^64 models.
  std::vector<Number> sums_;
};

}  // namespace ienerve::simulation
