// Bounds on the chance that some term holds, from a walk that leaves out the light faces.
//
// That chance is the sum, over the terms, of the chance that the term holds and no earlier one
// does. So each term needs its *cover*: the chance that an earlier one holds, given that it does.
// There are three ways to bound a cover, each closer and more costly than the one before.
//
//  - It lies between 0 and 1. A term that is so treated is left out.
//  - A scan finds the chances of the earlier terms, given this one. The cover lies between their
//    largest and their sum, and above the sum less that of all their pairs.
//  - An expansion makes those terms a subproblem of the same kind, a level down the nerve.
//
// A step is taken if what it narrows, times the weight of its face, is more than the `tolerance`
// for each nanosecond of its work. All bounds are rounded outwards.
#pragma once

#include <deque>
#include <optional>

#include "nerve/kernels.hpp"
#include "nerve/pruning/sparse_terms.hpp"
#include "nerve/pruning/tuning.hpp"

namespace ienerve::nerve {

// The relative error of a sum of so many chances. The further roundings are those of its use.
inline double error_of_sum(double doubt, double addends) {
  return doubt + 1.01 * (addends + 8) * Enclosure::kRounding;
}

struct Range {
  double low = 0, high = 1;

  double gap() const { return high - low; }
  void intersect(Range other) {
    low = std::max(low, other.low);
    high = std::min(high, other.high);
  }
};

// What a scan finds, in the units of the terms' chances.
struct Scan : Moments {
  double work;
};

struct PruningStatistics {
  std::int64_t scans = 0, sparse_scans = 0, expansions = 0, left_out = 0, units = 0;

  void operator+=(const PruningStatistics& other) {
    scans += other.scans;
    sparse_scans += other.sparse_scans;
    expansions += other.expansions;
    left_out += other.left_out;
    units += other.units;
  }
};

// Bounds the covers of the terms of one subproblem from their scans, which it takes in order.
class CoverBounds {
 public:
  // `doubt` bounds the relative error of a term's chance, given up to two others.
  CoverBounds(const SparseTerms& terms, double doubt) : terms_(terms), doubt_(doubt) {}

  Range next(const Scan& scan);

 private:
  const SparseTerms& terms_;
  const double doubt_;
  std::uint32_t term_ = 0;
  double pair_squares_ = 0;
};

// The work of one thread. Any member may throw Stopped, and the walk must not be used after that.
class PrunedWalk {
 public:
  // It expands nothing that would take it past `memory` bytes.
  PrunedWalk(const SparseTerms& root, double doubt, const PruningTuning& tuning, std::size_t memory,
             Control& control);

  Scan scan(const SparseTerms& terms, std::uint32_t term);

  // Narrows the cover of a term of the root. It leaves out all that remains after `most_work`.
  Range narrow(std::uint32_t term, const Scan& scan, Range cover, double tolerance,
               double most_work);

  // Whether the last `narrow` has left anything out that a lower tolerance would take.
  bool has_pruned() const { return has_pruned_; }
  double spent() const { return meter_.spent(); }
  PruningStatistics take_statistics() { return std::exchange(statistics_, {}); }

 private:
  friend class MassWalk;

  struct Candidate {
    double chance;
    std::uint32_t term;
  };
  // The earlier terms, given one: those worth a scan, and a bound on the chances of the others.
  struct Selection {
    std::span<Candidate> heavy;
    double light, work;
  };
  // The earlier terms, given one: some have one literal left, and the others are a subproblem.
  struct Expansion {
    SparseTerms* child;
    double unit_holds, units_fail;
    double omitted;  // At least the chances of the terms that are in neither.
    double error;    // Relative, of those three.
  };
  enum Truth : std::uint8_t { kFree, kTrue, kFalse };

  std::size_t meet(const SparseTerms& terms, std::uint32_t term);
  double first_work(const SparseTerms& terms, std::uint32_t term) const;
  bool is_sparse(const SparseTerms& terms, std::uint32_t term, std::size_t met) const {
    return !terms.columns && met < tuning_.sparse_share * term;
  }
  Moments measure_met(const SparseTerms& terms, std::uint32_t term);
  Range expand(const SparseTerms& terms, std::uint32_t term, const Scan& scan, Range cover,
               double price, std::size_t depth);
  std::optional<Expansion> descend(const SparseTerms& terms, std::uint32_t term, const Scan& scan,
                                   Range cover, double price, std::size_t depth);
  Selection select(const SparseTerms& terms, std::uint32_t term, const Scan& scan, double price);
  std::span<Candidate> sort_roughly(std::span<const Candidate> candidates, double least);
  SparseTerms* room_for(const SparseTerms& terms, std::span<const Candidate> heavy,
                        std::size_t depth);
  void assume(Literal literal);
  std::pair<double, double> assume_units_fail(const SparseTerms& terms,
                                              std::span<const Candidate> heavy);
  std::size_t make_child(const SparseTerms& terms, std::span<const Candidate> heavy,
                         SparseTerms& child);
  Range some_holds(const SparseTerms& terms, double price, std::size_t depth);

  const SparseTerms& root_;
  const double doubt_;
  const PruningTuning& tuning_;
  const Kernels& kernels_ = active_kernels();
  const std::size_t memory_;
  Meter meter_;
  double work_limit_ = 0;
  bool has_pruned_ = false;
  PruningStatistics statistics_;

  // By term: its chance given the one that `meet` took, over its own. All 1 between steps.
  std::vector<double> ratios_;
  std::vector<Truth> truths_;      // By literal. All free between steps.
  std::vector<Literal> assumed_;   // By the last expansion: its term, and the negated units.
  std::vector<Variable> renamed_;  // In the child that is being made.
  Buffer<Variable> old_names_;
  Buffer<Candidate> candidates_, sorted_;
  std::deque<SparseTerms> path_;
};

}  // namespace ienerve::nerve
