// The inner loops. Their one source, kernels/*.inc, is compiled for each instruction set.
#pragma once

#include <array>

#include "common/simd.hpp"
#include "nerve/meter.hpp"
#include "nerve/terms.hpp"

namespace ienerve::nerve {

constexpr int kMaxWalkTerms = 4096;
constexpr int kMaxTableVariables = 18;
constexpr int kAllLevels = 1 << 30;

// The faces of a nerve by size and number of fixed variables.
struct Histogram {
  static constexpr int kSizes = 32;

  int rows = 2;  // Sizes are taken modulo this: 2 or kSizes.
  int columns = 0;
  std::vector<std::uint32_t> faces;

  std::uint32_t* row(int size) { return faces.data() + std::size_t(size & (rows - 1)) * columns; }
};

// The size of a nerve, as random probes see it.
struct NerveShape {
  double faces;
  double face_size;  // The mean.
};

// What one thread's kernels reuse from call to call.
struct Workspace {
  static constexpr int kWidths = 7;  // Sets of candidates take 1, 2, 4, ... 64 words.

  explicit Workspace(Control& control) : meter(control) {}

  Meter meter;
  Cube cube;
  std::vector<Word> kept;  // After `restrict`: the variables of the source that the result has.
  Buffer<Word> row, other_row, shared, rows, table;
  Buffer<int> selection;
  std::array<std::array<Buffer<Word>, kWidths>, Histogram::kSizes> batches;
};

struct Kernels {
  // Those of the first `end` terms that do not clash with `cube`. Valid until the next selection.
  std::span<const int> (*select)(const Terms& terms, const Cube& cube, int end, Workspace& space);

  // The `chosen` terms in that order, less the variables of `cube`.
  void (*restrict)(const Terms& terms, std::span<const int> chosen, const Cube& cube, Terms& result,
                   Workspace& space);

  // Looks at faces of up to `levels` terms.
  NerveShape (*probe)(const Terms& terms, int levels, Workspace& space);

  // The words that the walk needs for a face's variables.
  int (*face_words)(const Terms& terms, Workspace& space);

  // Fills `histogram` with the faces of up to `levels` terms. Gives up, and returns false, when
  // there are well over `limit`, which is below 2^28. Takes up to kMaxWalkTerms terms.
  bool (*walk)(const Terms& terms, int levels, std::int64_t limit, Histogram& histogram,
               Workspace& space);

  // The assignments in which no term holds, for up to kMaxTableVariables variables.
  std::int64_t (*uncovered)(const Terms& terms, Workspace& space);
};

// Nanoseconds.
inline double face_cost(int face_words) { return 1 + 0.3 * face_words; }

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
