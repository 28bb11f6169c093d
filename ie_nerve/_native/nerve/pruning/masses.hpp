// The chance that some term holds, shared out among the literals by one pruned walk.
//
// The faces that the walk visits are a signed sum of cubes, and so a function of the assignment.
// It differs little from the function that is 1 where some term holds: the walk bounds the mean of
// what it lacks, and of what it has too much. Those two bounds hold within any literal as well.
// The sum's own part within a literal follows from the masses of the cubes that have that variable.
#pragma once

#include "nerve/pruning/walk.hpp"

namespace ienerve::nerve {

// Of a signed sum of cubes, in the units of its terms' chances.
struct Masses {
  std::vector<double> by_literal;  // Of the cubes that have it.
  double total = 0;
  double above = 0, below = 0;  // The true chance within any literal is at most so far from it.
  double size = 0;              // At least the magnitudes of all that went into one mass.
  double noise = 0;             // At least the rounding error of each mass, once it is sealed.

  void clear(std::uint32_t variables);
  void operator+=(const Masses& other);
  // Allows for the rounding of the sums, after the last of so many terms.
  void seal(double doubt, std::uint32_t terms);
  // For each literal, and last for all assignments.
  std::vector<Enclosure> chances(const SparseTerms& terms, double doubt) const;
};

// The work of one thread. It takes the steps that `walk` would take for the covers.
class MassWalk {
 public:
  // With a smaller unit, the chance of a term could underflow where that of a pair still counts.
  static constexpr std::int64_t kLeastExponent = -500;

  // The root must have its lists of occurrences.
  explicit MassWalk(PrunedWalk& walk);

  // Adds the cubes of a term of the root. `cover` is what its scan alone has shown.
  void add(std::uint32_t term, const Scan& scan, Range cover, double tolerance, double most_work);
  // Those of all terms that were added, unsealed.
  const Masses& finish();

 private:
  struct Level {
    Masses masses;
    // By term: over the later terms, their chances times their ratios with it. A sparse scan leaves
    // out a ratio of 1 with all earlier terms, and notes its chance in `bulk` for that.
    std::vector<double> ratio_sums, bulk;
    std::vector<Literal> assumed;
    std::vector<Variable> old_names;
  };

  Level& open(const SparseTerms& terms, std::size_t depth);
  void add_term(const SparseTerms& terms, std::uint32_t term, const Scan& scan, Range cover,
                double price, std::size_t depth);
  void add_scan(const SparseTerms& terms, std::uint32_t term, const Scan& scan, Level& level);
  static void spread_pairs(const SparseTerms& terms, Level& level);
  const Masses& some_holds(SparseTerms& terms, double price, std::size_t depth);

  PrunedWalk& walk_;
  std::deque<Level> levels_;
};

}  // namespace ienerve::nerve
