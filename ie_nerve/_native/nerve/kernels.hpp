// The inner loops. Their one source, kernels/*.inc, is compiled for each instruction set.
#pragma once

#include <array>
#include <optional>

#include "common/literal.hpp"
#include "common/simd.hpp"
#include "nerve/meter.hpp"
#include "nerve/residues.hpp"
#include "nerve/shares.hpp"
#include "nerve/size_tally.hpp"
#include "nerve/sums_by_literal.hpp"
#include "nerve/tally.hpp"
#include "nerve/terms.hpp"
#include "nerve/tree_plan.hpp"

namespace ienerve::nerve {

constexpr int kMaxWalkTerms = 4096;
constexpr double kMaxWalkSeconds = 0.1;  // No walk can pause.
constexpr int kMaxTableVariables = 20;

// A walk takes the terms from the last to the first. It takes no further one once it has done
// `enough` work, and gives up at the `most`.
struct WalkWork {
  double enough, most;
};
// The number of first terms that it has not taken, or nothing if it gave up.
using TermsLeft = std::optional<int>;

// The size of a nerve, as random probes see it.
struct NerveShape {
  double faces;
  double pairs;      // Faces of two terms.
  double face_size;  // The mean.
};

// Of some terms' chances p, each with a ratio r: the sums of p r and of p r^2, and the largest p r.
struct Moments {
  double sum, squares, most;
};

struct Kernels;
const Kernels& active_kernels();

struct QueueSpace {
  Buffer<Half> tables, children;
  std::array<Buffer<Half>, Tally::kSizes> stacks;
};

// What one thread's kernels reuse from call to call.
struct Workspace {
  explicit Workspace(Control& control) : meter(control) {}

  const Kernels& kernels = active_kernels();
  const bool extracts_quickly = active_simd != Simd::portable && quick_pext;
  Meter meter;
  std::int64_t faces = 0;  // That walks have visited.
  Buffer<CubeWord> cube;
  std::vector<Word> kept;  // After `restrict`: the variables of the source that the result has.
  Buffer<Word> row, other_row, shared, rows, graph, path, scratch, table, pickers;
  std::array<QueueSpace, 24> queues;
  Buffer<int> selection, listed;
  std::array<Buffer<Word>, Tally::kSizes> stacks;
  Buffer<double> factors, factor_sums;
  std::array<Buffer<double>, Tally::kSizes> weights, subtrees;
  Terms reordered;
};

struct Kernels {
  // The terms from `begin` on that do not clash with `cube`. Valid until the next selection.
  std::span<const int> (*select)(const Terms& terms, CubeView cube, int begin, Workspace& space);

  // The `chosen` terms in that order, less the variables of `cube`.
  void (*restrict)(const Terms& terms, std::span<const int> chosen, CubeView cube, Terms& result,
                   Workspace& space);

  NerveShape (*probe)(const Terms& terms, Workspace& space);

  // The words that the walk needs for a face's variables.
  int (*face_words)(const Terms& terms, Workspace& space);

  // Tallies the faces of the terms that it takes, of up to kMaxWalkTerms.
  TermsLeft (*walk)(const Terms& terms, WalkWork work, Tally& tally, Workspace& space);

  // The same for all literals at once.
  TermsLeft (*literal_walk)(const Terms& terms, WalkWork work, SumsByLiteral& sums,
                            Workspace& space);

  // The same by the literals that a face has of each kind. False if it gave up.
  bool (*size_walk)(const Terms& terms, const Counted& counted, double most_work, SizeTally& tally,
                    Workspace& space);

  // The assignments in which no term holds, for up to kMaxTableVariables variables.
  std::int64_t (*uncovered)(const Terms& terms, Workspace& space);

  // Of those that `uncovered` has just counted, how many have each variable true.
  void (*uncovered_ones)(int variables, std::int64_t* counts, Workspace& space);

  // Of those again, how many have each number of counted literals.
  void (*uncovered_by_size)(int variables, const Counted& counted, std::int64_t* counts,
                            Workspace& space);

  Sharing (*sharing)(const Terms& terms, Workspace& space);

  // Sums all faces with the shares of literals, or gives up. `by_literal` is as for `exact_walk`.
  bool (*rounded_walk)(const Terms& terms, const TreePlan& plan, const double* shares,
                       RoundedSums& sums, double* by_literal, Workspace& space);

  // Multiplies `number` by the share of the assignments in which no term holds, or spoils it and
  // gives up. Adds to row 2 * variable + value of any `by_literal` the part of that product which
  // comes from the faces with that literal.
  bool (*exact_walk)(const Terms& terms, const TreePlan& plan, const Residues& residues,
                     double* number, double* by_literal, Workspace& space);

  void (*multiply_residues)(const Residues& residues, int lanes, double* number,
                            const double* factor);
  void (*add_residues)(const Residues& residues, int lanes, double* number, const double* term);

  // For the first `size` terms, writes 2 to the number of `literals` that the term has, or 0 if it
  // has the negation of one. Each literal has a column of `words` words, with a 1 for term 64 b +
  // 8 i + w in byte i of word 8 b + w. It writes up to Terms::kPadding ratios too many.
  void (*add_columns)(const Word* columns, std::size_t words, std::span<const Literal> literals,
                      double* ratios, std::size_t size);

  // Sets the ratios back to 1. Both arrays have room for Terms::kPadding more than `size`.
  Moments (*moments)(const double* chances, double* ratios, std::size_t size);
};

// Nanoseconds.
inline double face_cost(int face_words) { return 1.3 + 0.2 * face_words; }
inline double literal_face_cost(int blocks) { return 7 + 2.5 * blocks; }
inline double size_face_cost(int words) { return 8 + 1.5 * words; }

extern const Kernels kPortableKernels, kAvx2Kernels, kAvx512Kernels, kNeonKernels;

}  // namespace ienerve::nerve
