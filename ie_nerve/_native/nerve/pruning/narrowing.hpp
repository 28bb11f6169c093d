// Bounds that narrow for as long as work goes into them, on any number of threads.
//
// It keeps the cover of each term (see walk.hpp), and goes over them in passes of ever lower
// tolerance. A cover only ever narrows, so the bounds hold and improve in the middle of a pass too.
#pragma once

#include "nerve/pruning/masses.hpp"

namespace ienerve::nerve {

class Narrowing {
 public:
  // Throws std::bad_alloc rather than pass `memory` bytes.
  Narrowing(Problem problem, const PruningTuning& tuning, std::size_t memory);

  // The sum of the terms' chances. Infinite if a weight is negative or complex, or known too
  // roughly. The bounds are then 0 and 1 for good.
  double expected_terms() const { return expected_terms_; }

  // Does about `seconds` of work in all threads together. It ends sooner if `control` stops, or
  // once the gap has shrunk by the factor 2^`bits`. Returns false if no work could narrow it
  // further. After std::bad_alloc, too, the bounds hold.
  bool advance(Control& control, double seconds, double bits);

  // Balls. The chance that some term holds is at least the first one's least value, and at most the
  // second one's most.
  std::pair<Number, Number> chance_bounds();

  // Balls for the chances that some term holds together with 1, -1, 2, -2 and so on, and last for
  // that chance alone. They are about as wide as the gap. It does about `seconds` of the work, and
  // gives nothing until all is done. After an `advance` it starts again.
  std::optional<std::vector<Number>> literal_chances(Control& control, double seconds);

  // The binary logarithm of the gap between the bounds, as a share of all assignments.
  double log_gap() const { return std::log2(gap()) + terms_.exponent; }
  double seconds() const { return work_ * 1e-9; }
  std::size_t bytes() const {
    const std::size_t shared = sharing_ ? 16 * (std::size_t(terms_.size) + terms_.variables) : 0;
    return terms_.bytes() + 4 * problem_.clauses.size() + kTermBytes * terms_.size + shared;
  }
  const PruningStatistics& statistics() const { return statistics_; }

 private:
  struct Term {
    Range cover;
    Scan scan = {};
    double work = 0;  // Of the last expansion.
    bool is_final = false;
  };
  struct Listing {
    double chance;
    std::uint32_t start, length;  // In the problem's clauses.
  };
  // A pass that shares the chance out among the literals.
  struct Sharing {
    std::vector<Range> covers;
    std::uint32_t next = 0;
    Masses masses;
  };
  static constexpr std::size_t kTermBytes = sizeof(Term) + sizeof(Listing);
  class Crew;

  bool weigh_terms();
  void list_terms();
  double gap() const;
  void begin_pass(double wanted_gap);
  bool scan_terms(Crew& crew);
  void expand_terms(Crew& crew, double wanted_gap);
  const Number& precise_chances();
  Sharing begin_sharing();

  Problem problem_;
  PruningTuning tuning_;
  std::vector<Scaled> shares_;  // By literal.
  double doubt_ = 0, expected_terms_ = INFINITY;
  std::vector<Listing> listings_;
  SparseTerms terms_;
  double unlisted_ = 0;  // At least the chances of the terms that are too light to be listed.
  bool is_listed_ = false;

  std::vector<Term> by_term_;                 // Of those that have been worth a scan so far.
  std::uint32_t scanned_ = 0, expanded_ = 0;  // In this pass, all before these have had their turn.
  double tolerance_ = 0, last_step_ = 0, gap_before_ = 0;
  double work_ = 0;
  PruningStatistics statistics_;
  std::optional<Sharing> sharing_;

  std::vector<Number> precise_shares_;
  Number precise_sum_;
  std::uint32_t precise_terms_ = 0;
};

}  // namespace ienerve::nerve
