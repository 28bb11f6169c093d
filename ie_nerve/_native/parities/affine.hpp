// Counts the points of an affine space over GF(2) that satisfy clauses. Each literal is an affine
// form of the space's parameters. A clause fails on a subspace, so inclusion-exclusion takes away
// one clause and as many dimensions as it has literals. Once that is the cheaper, the points that
// are left are listed, 512 at a time.
#pragma once

#include <optional>
#include <vector>

#include "common/budget.hpp"

namespace ienerve::parities {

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

  double estimated_ticks() const { return ticks_.back()[dimensions_]; }
  std::optional<std::uint64_t> count(Budget& budget);

  std::uint64_t splits = 0, listings = 0;

 private:
  double listing_ticks(std::size_t clauses, int dimensions) const;
  std::uint64_t count(const AffineClauses& clauses, int dimensions, std::size_t depth,
                      Budget& budget);

  AffineClauses clauses_;
  const int dimensions_;
  const double listing_bias_;
  double length_;                           // Of the usual clause.
  std::vector<std::vector<double>> ticks_;  // By the numbers of clauses and dimensions.
  std::vector<AffineClauses> scratch_;      // By depth.
};

}  // namespace ienerve::parities
