// The kernels, in terms of `Lanes`, `zero_lanes` and `extract` of the including file.

static_assert(Terms::kPadding % kLanes == 0);

inline Lanes load(const Word* words) {
  Lanes lanes;
  std::memcpy(&lanes, words, sizeof lanes);
  return lanes;
}

inline void store(Word* words, Lanes lanes) { std::memcpy(words, &lanes, sizeof lanes); }

#include "nerve/kernels/conflicts.inc"
#include "nerve/kernels/restriction.inc"
#include "nerve/kernels/truth_table.inc"
#include "nerve/kernels/walk.inc"

constexpr Kernels kKernels = {select, restrict, probe, face_words, walk, uncovered};
