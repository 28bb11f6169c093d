// The kernels, in terms of the few operations on `Lanes` that the including file defines.

static_assert(Terms::kPadding % kLanes == 0 && Residues::kPadding % kLanes == 0);

using SignedLanes = std::int64_t __attribute__((vector_size(sizeof(Lanes))));
using SignedHalves = std::int32_t __attribute__((vector_size(sizeof(Lanes))));
using Floats = float __attribute__((vector_size(sizeof(Lanes))));
constexpr int kHalves = 2 * kLanes;

inline Lanes load(const Word* words) {
  Lanes lanes;
  std::memcpy(&lanes, words, sizeof lanes);
  return lanes;
}

inline Halves load(const Half* halves) {
  Halves lanes;
  std::memcpy(&lanes, halves, sizeof lanes);
  return lanes;
}

inline Lanes lane_numbers() {
  static constexpr Word kNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(kNumbers);
}

inline void store(Word* words, Lanes lanes) { std::memcpy(words, &lanes, sizeof lanes); }
inline void store(Half* halves, Halves lanes) { std::memcpy(halves, &lanes, sizeof lanes); }

#include "nerve/kernels/conflicts.inc"
#include "nerve/kernels/effort.inc"
#include "nerve/kernels/extractor.inc"
#include "nerve/kernels/layout.inc"
#include "nerve/kernels/restriction.inc"
#include "nerve/kernels/subgraphs.inc"
#include "nerve/kernels/truth_table.inc"
// The plain walk, from its innermost part outwards.
#include "nerve/kernels/batch_tally.inc"
// Makes faces.
#include "nerve/kernels/face_step.inc"
// Keeps them.
#include "nerve/kernels/face_queue.inc"
// Feeds the queues.
#include "nerve/kernels/table_maker.inc"
// Leads them all.
#include "nerve/kernels/walk.inc"
// Sums by literal.
#include "nerve/kernels/sliced_sums.inc"
// The walk that feeds them.
#include "nerve/kernels/literal_walk.inc"
// Faces and truth tables by size.
#include "nerve/kernels/by_size.inc"
// The weighted kernels build on those above, and on each other in this order.
#include "nerve/kernels/fields.inc"
// Lists the faces.
#include "nerve/kernels/face_tree.inc"
// Weighs them.
#include "nerve/kernels/face_weights.inc"
// Adds them up.
#include "nerve/kernels/weighted_walks.inc"
// For the pruned walk.
#include "nerve/kernels/moments.inc"

constexpr Kernels kKernels = {
    select,     restrict,          probe,          face_words,        walk,    literal_walk,
    size_walk,  uncovered,         uncovered_ones, uncovered_by_size, sharing, rounded_walk,
    exact_walk, multiply_residues, add_residues,   add_columns,       moments};
