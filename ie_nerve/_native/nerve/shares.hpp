// Rounded weights as doubles, and the proof of how far a sum of their products can be off.
//
// A literal's share is its weight divided by the sum of both weights of its variable.
#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "common/problem.hpp"
#include "nerve/tally.hpp"

namespace ienerve::nerve {

// The sums of the faces of each size but 0.
struct RoundedSums {
  // No face goes through more additions than these within its batch.
  static constexpr int kBatchRoundings = 72;

  void add(int size, double sum, double magnitude) {
    sums[size] += sum;
    magnitudes[size] += magnitude;
    rounded += std::abs(sums[size]);
  }

  double sums[Tally::kSizes] = {}, magnitudes[Tally::kSizes] = {};
  double rounded = 0;  // The magnitudes of the results of all additions of batches.
};

class Shares {
 public:
  // Null unless the weights are real, ask for no more than a double's precision, and have shares
  // that are known well and whose products cannot overflow.
  static std::unique_ptr<const Shares> of(const Problem& problem);

  // At 2 * variable + value.
  const double* data() const { return shares_.data(); }

  // A ball around the sum of all faces, the empty one included. A term took part in up to
  // `factors` multiplications.
  Number enclose(const RoundedSums& sums, int factors) const;

 private:
  std::vector<double> shares_;
  double error_ = 0;  // Of any share, relative to it.
};

}  // namespace ienerve::nerve
