// The kernels for AVX-512.
#include "nerve/kernels/prelude.hpp"

#if defined(__x86_64__)
namespace ienerve::nerve {
IENERVE_BEGIN_TARGET(IENERVE_AVX512)
namespace {

constexpr int kLanes = 8;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));

unsigned zero_lanes(Lanes lanes) { return _mm512_testn_epi64_mask(__m512i(lanes), __m512i(lanes)); }

Word extract(Word word, Word mask) { return _pext_u64(word, mask); }

#include "nerve/kernels/all.inc"

}  // namespace
IENERVE_END_TARGET

const Kernels kAvx512Kernels = kKernels;

}  // namespace ienerve::nerve
#endif
