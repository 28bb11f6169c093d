// The kernels, in terms of the few operations on `Lanes` that the including file defines.

static_assert(Terms::kPadding % kLanes == 0);

using Reals = double __attribute__((vector_size(sizeof(Lanes))));
using SignedHalves = std::int32_t __attribute__((vector_size(sizeof(Lanes))));
using UnsignedHalves = std::uint32_t __attribute__((vector_size(sizeof(Lanes))));

inline Lanes load(const Word* words) {
  Lanes lanes;
  std::memcpy(&lanes, words, sizeof lanes);
  return lanes;
}

inline Word popcounts(Word word) { return std::popcount(word); }

inline void store(Word* words, Lanes lanes) { std::memcpy(words, &lanes, sizeof lanes); }

#include "nerve/kernels/batch_tally.inc"
#include "nerve/kernels/conflicts.inc"
#include "nerve/kernels/face_queue.inc"
#include "nerve/kernels/layout.inc"
#include "nerve/kernels/restriction.inc"
#include "nerve/kernels/truth_table.inc"
#include "nerve/kernels/walk.inc"

constexpr Kernels kKernels = {select, restrict, probe, face_words, walk, uncovered};
