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

// A number within `error` of `value`. Its arithmetic rounds the error upwards.
struct Enclosure {
  static constexpr double kRounding = 0x1p-53, kUpwards = 1 + 0x1p-49, kUnderflow = 0x1p-1000;

  Enclosure& operator+=(Enclosure other) {
    value += other.value;
    error = (error + other.error + kRounding * std::abs(value)) * kUpwards;
    return *this;
  }
  Enclosure& operator*=(Enclosure other) {
    error = std::abs(value) * other.error + (std::abs(other.value) + other.error) * error;
    value *= other.value;
    error = (error + kRounding * std::abs(value)) * kUpwards + kUnderflow;
    return *this;
  }
  Number ball() const { return {Scaled{.real = value, .radius = error}, 64}; }

  double value = 0, error = 0;
};

class Shares {
 public:
  // Null unless the weights are real, ask for no more than a double's precision, and have shares
  // that are known well and whose products cannot overflow.
  // `precision` is what the caller allows even where the weights are exact.
  static std::unique_ptr<const Shares> of(const Problem& problem, std::uint32_t precision = 0);

  // At 2 * variable + value.
  const double* data() const { return shares_.data(); }

  Enclosure share(int variable, bool value) const;

  // The sum of all faces but the empty one. A term took part in up to `factors` multiplications.
  Enclosure enclose(const RoundedSums& sums, int factors) const;

  // How far a sum of any of those faces can be off, in any order, if there are so many in all.
  double error_of_some(const RoundedSums& sums, int factors, double faces) const;

 private:
  std::vector<double> shares_;
  double error_ = 0;  // Of any share, relative to it.
};

}  // namespace ienerve::nerve
