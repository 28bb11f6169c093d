// The kernels for AVX-512.
#include "nerve/kernels/prelude.hpp"

#if defined(__x86_64__)
namespace ienerve::nerve {
IENERVE_BEGIN_TARGET(IENERVE_AVX512)
namespace {

constexpr int kLanes = 8;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));
using Halves = Half __attribute__((vector_size(8 * kLanes)));

unsigned zero_lanes(Lanes lanes) { return _mm512_cmpeq_epi64_mask(__m512i(lanes), __m512i{}); }

Lanes popcounts(Lanes lanes) { return Lanes(_mm512_popcnt_epi64(__m512i(lanes))); }

Halves partial_counts(Halves halves) { return Halves(_mm512_popcnt_epi32(__m512i(halves))); }
Halves total_counts(Halves partial) { return partial; }

Halves powers_of_two(Halves exponents) {
  return Halves(_mm512_maskz_sllv_epi32(0xFFFF, _mm512_set1_epi32(1), __m512i(exponents)));
}

[[gnu::always_inline]] inline void load_quads(const Half* halves, const Half* offsets,
                                              Halves* quad) {
  __m512i rows[4] = {};
  for (int i = 0; i < 4; i++) {
    rows[i] = _mm512_inserti32x4(rows[i], load_pair(halves + offsets[i]), 0);
    rows[i] = _mm512_inserti32x4(rows[i], load_pair(halves + offsets[i + 4]), 1);
    rows[i] = _mm512_inserti32x4(rows[i], load_pair(halves + offsets[i + 8]), 2);
    rows[i] = _mm512_inserti32x4(rows[i], load_pair(halves + offsets[i + 12]), 3);
  }
  // The forms with a mask leave no lane undefined, which GCC would warn of.
  const __m512i low01 = _mm512_maskz_unpacklo_epi32(0xFFFF, rows[0], rows[1]);
  const __m512i high01 = _mm512_maskz_unpackhi_epi32(0xFFFF, rows[0], rows[1]);
  const __m512i low23 = _mm512_maskz_unpacklo_epi32(0xFFFF, rows[2], rows[3]);
  const __m512i high23 = _mm512_maskz_unpackhi_epi32(0xFFFF, rows[2], rows[3]);
  quad[0] = Halves(_mm512_maskz_unpacklo_epi64(0xFF, low01, low23));
  quad[1] = Halves(_mm512_maskz_unpackhi_epi64(0xFF, low01, low23));
  quad[2] = Halves(_mm512_maskz_unpacklo_epi64(0xFF, high01, high23));
  quad[3] = Halves(_mm512_maskz_unpackhi_epi64(0xFF, high01, high23));
}

unsigned positive_halves(Halves halves) {
  return _mm512_test_epi32_mask(__m512i(halves), __m512i(halves));
}

struct HalfPacker {
  explicit HalfPacker(unsigned kept) : kept(kept) {}
  Halves pack(Halves halves) const {
    return Halves(_mm512_maskz_compress_epi32(kept, __m512i(halves)));
  }

  std::uint16_t kept;
};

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
