// The inner loops. Their one source, kernels/*.inc, is compiled for each instruction set.
#pragma once

#include <array>

#include "common/simd.hpp"
#include "nerve/meter.hpp"
#include "nerve/tally.hpp"
#include "nerve/terms.hpp"

namespace ienerve::nerve {

constexpr int kMaxWalkTerms = 4096;
constexpr int kMaxTableVariables = 20;
constexpr int kAllLevels = 1 << 30;

// The size of a nerve, as random probes see it.
struct NerveShape {
  double faces;
  double pairs;      // Faces of two terms.
  double face_size;  // The mean.
};

// What one thread's kernels reuse from call to call.
struct Workspace {
  explicit Workspace(Control& control) : meter(control) {}

  Meter meter;
  Buffer<CubeWord> cube;
  std::vector<Word> kept;  // After `restrict`: the variables of the source that the result has.
  Buffer<Word> row, other_row, shared, rows, path, tables, children, table;
  Buffer<int> selection;
  std::array<Buffer<Word>, Tally::kSizes> stacks;
};

struct Kernels {
  // The terms from `begin` on that do not clash with `cube`. Valid until the next selection.
  std::span<const int> (*select)(const Terms& terms, CubeView cube, int begin, Workspace& space);

  // The `chosen` terms in that order, less the variables of `cube`.
  void (*restrict)(const Terms& terms, std::span<const int> chosen, CubeView cube, Terms& result,
                   Workspace& space);

  // Looks at faces of up to `levels` terms.
  NerveShape (*probe)(const Terms& terms, int levels, Workspace& space);

  // The words that the walk needs for a face's variables.
  int (*face_words)(const Terms& terms, Workspace& space);

  // Tallies the faces of up to `levels` terms, which is at least 2. Gives up, and returns false,
  // when that is more work than `limit`. Takes up to kMaxWalkTerms terms.
  bool (*walk)(const Terms& terms, int levels, double limit, Tally& tally, Workspace& space);

  // The assignments in which no term holds, for up to kMaxTableVariables variables.
  std::int64_t (*uncovered)(const Terms& terms, Workspace& space);
};

// Nanoseconds.
inline double face_cost(int face_words) { return 0.8 + 0.5 * face_words; }

extern const Kernels kPortableKernels, kAvx2Kernels, kAvx512Kernels;

inline const Kernels& active_kernels() {
#if defined(__x86_64__)
  const Simd simd = active_simd.load(std::memory_order_relaxed);
  if (simd == Simd::avx512) return kAvx512Kernels;
  if (simd == Simd::avx2) return kAvx2Kernels;
#endif
  return kPortableKernels;
}

}  // namespace ienerve::nerve
