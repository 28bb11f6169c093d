// Counts the points of an affine space over GF(2) that satisfy clauses. Each literal is an affine
// form of the space's parameters. A clause fails on a subspace, so inclusion-exclusion takes away
// one clause and as many dimensions as it has literals. Once that is the cheaper, the points that
// are left are listed, 512 at a time.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/budget.hpp"

namespace ienerve::xors {

// Bit 0 is the constant, and the others are the parameters.
using Form = std::uint64_t;

struct AffineClauses {
  std::vector<Form> literals;
  std::vector<std::uint32_t> ends;
};

class AffineCounter {
 public:
  static constexpr int kMostDimensions = 63;  // So a count fits one word.

  // Listing is taken to cost `listing_bias` times what it does.
  AffineCounter(AffineClauses clauses, int dimensions, double listing_bias);

  int dimensions() const { return dimensions_; }
  double estimated_ticks() const { return ticks_.back()[dimensions_]; }
  // For each of the `probes`, the points at which it is 1. The constant 1 gives their number.
  std::optional<std::vector<std::uint64_t>> count(std::vector<Form> probes, Budget& budget);

  std::uint64_t splits = 0, listings = 0;

 private:
  double listing_ticks(std::size_t clauses, int dimensions) const;
  void add_points(const AffineClauses& clauses, std::span<const Form> probes, int dimensions,
                  std::size_t depth, Budget& budget);

  AffineClauses clauses_;
  const int dimensions_;
  const double listing_bias_;
  double length_;                               // Of the usual clause.
  std::vector<std::vector<double>> ticks_;      // By the numbers of clauses and dimensions.
  std::vector<AffineClauses> scratch_;          // By depth.
  std::vector<std::vector<Form>> probes_;       // The same.
  std::vector<std::uint64_t> totals_, listed_;  // By probe.
};

}  // namespace ienerve::xors
