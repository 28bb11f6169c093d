// The kernels for AVX-512.
#include "nerve/kernels/prelude.hpp"

#if defined(__x86_64__)
namespace ienerve::nerve {
IENERVE_BEGIN_TARGET(IENERVE_AVX512)
namespace {

constexpr int kLanes = 8;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));

struct LanePair {
  Lanes first, second;
};

unsigned zero_lanes(Lanes lanes) { return _mm512_cmpeq_epi64_mask(__m512i(lanes), __m512i{}); }

Lanes popcounts(Lanes lanes) { return Lanes(_mm512_popcnt_epi64(__m512i(lanes))); }

Lanes powers_of_two(Lanes exponents) { return exponents < 64 ? 1 << (exponents & 63) : 0; }

// A pair of words for every second offset.
Lanes load_alternate(const Word* words, const Word* offsets) {
  __m512i pairs = {};
  pairs = _mm512_inserti32x4(pairs, load_pair(words + offsets[0]), 0);
  pairs = _mm512_inserti32x4(pairs, load_pair(words + offsets[2]), 1);
  pairs = _mm512_inserti32x4(pairs, load_pair(words + offsets[4]), 2);
  return Lanes(_mm512_inserti32x4(pairs, load_pair(words + offsets[6]), 3));
}

LanePair load_pairs(const Word* words, const Word* offsets) {
  const Lanes even = load_alternate(words, offsets), odd = load_alternate(words, offsets + 1);
  return {Lanes{even[0], odd[0], even[2], odd[2], even[4], odd[4], even[6], odd[6]},
          Lanes{even[1], odd[1], even[3], odd[3], even[5], odd[5], even[7], odd[7]}};
}

struct Packer {
  explicit Packer(Lanes keys) : kept(~zero_lanes(keys)), count(std::popcount(kept)) {}
  Lanes pack(Lanes lanes) const { return Lanes(_mm512_maskz_compress_epi64(kept, __m512i(lanes))); }

  std::uint8_t kept;
  std::size_t count;
};

Reals fused(Reals left, Reals right, Reals added) { return _mm512_fmadd_pd(left, right, added); }

#include "nerve/kernels/x86.inc"
// They need the above.
#include "nerve/kernels/all.inc"

}  // namespace
IENERVE_END_TARGET

const Kernels kAvx512Kernels = kKernels;

}  // namespace ienerve::nerve
#endif
