// Exact weights as residues modulo several primes, one to a lane of doubles.
//
// A literal's share is its weight divided by the sum of both weights of its variable, so a face is
// worth the product of the shares of its literals. Complex weights take two lanes for each prime,
// in which i is the one and the other root of -1.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "common/problem.hpp"

namespace ienerve::nerve {

// Every residue is a whole number of less magnitude than its prime, which is below 2^50.
class Residues {
 public:
  static constexpr int kPrimeBits = 50;
  static constexpr int kPadding = 8;  // Rows of lanes come in multiples of this.

  // With enough lanes for a count of up to 2^`bits`. Null if a weight is not known exactly, or the
  // weights of a variable add up to 0.
  static std::unique_ptr<const Residues> of(const Problem& problem, double bits);

  static int lanes_for(double bits, bool is_complex);
  int lanes_for(double bits) const { return lanes_for(bits, is_complex_); }
  int lanes() const { return moduli_.size() << is_complex_; }
  int stride() const { return stride_; }

  const double* primes() const { return primes_.data(); }
  const double* reciprocals() const { return reciprocals_.data(); }
  const double* share(int variable, bool value) const { return row(variable, value); }
  const double* sum(int variable) const { return row(variable, 2); }

  // The number of least magnitude that has these residues in the first lanes.
  Number number(std::span<const double> residues) const;

 private:
  struct Prime {
    std::int64_t multiply(std::int64_t left, std::int64_t right) const;
    std::int64_t power(std::int64_t base, std::int64_t exponent) const;
    std::int64_t inverse(std::int64_t number) const { return power(number, value - 2); }
    std::int64_t residue(const Integer& number) const;
    bool is_prime() const;
    std::int64_t find_root() const;

    std::int64_t value;
    double reciprocal = 1.0 / value;
    std::int64_t root = 0;                // Of -1, for complex weights.
    std::int64_t inverse_of_earlier = 1;  // Of the product of the primes before it.
  };

  Residues(const Problem& problem, int lanes, bool is_complex);
  const double* row(int variable, int kind) const {
    return &rows_[(is_uniform_ ? kind : 3 * std::size_t(variable) + kind) * stride_];
  }
  bool fill_lane(const Problem& problem, int lane, const Prime& prime, std::int64_t root);
  Integer combine(std::vector<std::int64_t> residues) const;

  const bool is_complex_, is_uniform_;
  const int stride_;
  std::vector<Prime> moduli_;
  std::vector<double> primes_, reciprocals_, rows_;
};

}  // namespace ienerve::nerve
