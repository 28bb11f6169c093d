// The kernels for AVX2.
#include "nerve/kernels/prelude.hpp"

#if defined(__x86_64__)
namespace ienerve::nerve {
IENERVE_BEGIN_TARGET(IENERVE_AVX2)
namespace {

constexpr int kLanes = 4;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));

unsigned zero_lanes(Lanes lanes) { return _mm256_movemask_pd(__m256d(lanes == 0)); }

Word extract(Word word, Word mask) { return _pext_u64(word, mask); }

#include "nerve/kernels/all.inc"

}  // namespace
IENERVE_END_TARGET

const Kernels kAvx2Kernels = kKernels;

}  // namespace ienerve::nerve
#endif
