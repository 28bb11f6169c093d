// The kernels for AVX2.
#include "nerve/kernels/prelude.hpp"

#if defined(__x86_64__)
namespace ienerve::nerve {
IENERVE_BEGIN_TARGET(IENERVE_AVX2 ",fma")
namespace {

constexpr int kLanes = 4;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));
using Halves = Half __attribute__((vector_size(8 * kLanes)));

unsigned zero_lanes(Lanes lanes) { return _mm256_movemask_pd(__m256d(lanes == 0)); }

// By byte.
Halves partial_counts(Halves halves) {
  constexpr Half kNibbles = 0x0F0F0F0F;
  const __m256i counts =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  return Halves(_mm256_shuffle_epi8(counts, __m256i(halves & kNibbles))) +
         Halves(_mm256_shuffle_epi8(counts, __m256i(halves >> 4 & kNibbles)));
}

Halves total_counts(Halves partial) {
  const __m256i pairs = _mm256_maddubs_epi16(__m256i(partial), _mm256_set1_epi8(1));
  return Halves(_mm256_madd_epi16(pairs, _mm256_set1_epi16(1)));
}

Lanes popcounts(Lanes lanes) {
  return Lanes(_mm256_sad_epu8(__m256i(partial_counts(Halves(lanes))), __m256i{}));
}

Halves powers_of_two(Halves exponents) {
  return Halves(_mm256_sllv_epi32(_mm256_set1_epi32(1), __m256i(exponents)));
}

[[gnu::always_inline]] inline void load_quads(const Half* halves, const Half* offsets,
                                              Halves* quad) {
  __m256i rows[4];
  for (int i = 0; i < 4; i++)
    rows[i] = _mm256_set_m128i(load_pair(halves + offsets[i + 4]), load_pair(halves + offsets[i]));
  const __m256i low01 = _mm256_unpacklo_epi32(rows[0], rows[1]),
                high01 = _mm256_unpackhi_epi32(rows[0], rows[1]);
  const __m256i low23 = _mm256_unpacklo_epi32(rows[2], rows[3]),
                high23 = _mm256_unpackhi_epi32(rows[2], rows[3]);
  quad[0] = Halves(_mm256_unpacklo_epi64(low01, low23));
  quad[1] = Halves(_mm256_unpackhi_epi64(low01, low23));
  quad[2] = Halves(_mm256_unpacklo_epi64(high01, high23));
  quad[3] = Halves(_mm256_unpackhi_epi64(high01, high23));
}

// For each set of so many lanes, their 32-bit halves.
template <int kCount>
constexpr std::array<std::array<int, 8>, 1 << kCount> packing_orders() {
  std::array<std::array<int, 8>, 1 << kCount> orders = {};
  for (int kept = 0; kept < 1 << kCount; kept++)
    for (int half = 0, place = 0; half < 8; half++)
      if (kept >> half * kCount / 8 & 1) orders[kept][place++] = half;
  return orders;
}

unsigned positive_halves(Halves halves) { return _mm256_movemask_ps(__m256(-halves)); }

struct HalfPacker {
  explicit HalfPacker(unsigned kept) {
    alignas(32) static constexpr auto kOrders = packing_orders<8>();
    order = _mm256_load_si256(reinterpret_cast<const __m256i*>(kOrders[kept].data()));
  }
  Halves pack(Halves halves) const {
    return Halves(_mm256_permutevar8x32_epi32(__m256i(halves), order));
  }

  __m256i order;
};

struct Packer {
  explicit Packer(Lanes keys) {
    alignas(32) static constexpr auto kOrders = packing_orders<kLanes>();
    const Word kept = unsigned(_mm256_movemask_pd(__m256d(__m256i(keys) > 0)));
    order = _mm256_load_si256(reinterpret_cast<const __m256i*>(kOrders[kept].data()));
    count = _mm_popcnt_u64(kept);
  }
  Lanes pack(Lanes lanes) const {
    return Lanes(_mm256_permutevar8x32_epi32(__m256i(lanes), order));
  }

  __m256i order;
  std::size_t count;
};

Reals fused(Reals left, Reals right, Reals added) { return _mm256_fmadd_pd(left, right, added); }

#include "nerve/kernels/x86.inc"
// They need the above.
#include "nerve/kernels/all.inc"

}  // namespace
IENERVE_END_TARGET

const Kernels kAvx2Kernels = kKernels;

}  // namespace ienerve::nerve
#endif
