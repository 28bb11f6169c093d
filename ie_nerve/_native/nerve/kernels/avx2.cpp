// The kernels for AVX2.
#include "nerve/kernels/prelude.hpp"

#if defined(__x86_64__)
namespace ienerve::nerve {
IENERVE_BEGIN_TARGET(IENERVE_AVX2 ",fma")
namespace {

constexpr int kLanes = 4;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));

struct LanePair {
  Lanes first, second;
};

unsigned zero_lanes(Lanes lanes) { return _mm256_movemask_pd(__m256d(lanes == 0)); }

Lanes popcounts(Lanes lanes) {
  constexpr Word kNibbles = 0x0F0F0F0F0F0F0F0F;
  const __m256i counts =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const __m256i low = _mm256_shuffle_epi8(counts, __m256i(lanes & kNibbles));
  const __m256i high = _mm256_shuffle_epi8(counts, __m256i(lanes >> 4 & kNibbles));
  return Lanes(_mm256_sad_epu8(_mm256_add_epi8(low, high), __m256i{}));
}

Lanes powers_of_two(Lanes exponents) {
  return Lanes(_mm256_sllv_epi64(_mm256_set1_epi64x(1), __m256i(exponents)));
}

LanePair load_pairs(const Word* words, const Word* offsets) {
  const __m256i even =
      _mm256_set_m128i(load_pair(words + offsets[2]), load_pair(words + offsets[0]));
  const __m256i odd =
      _mm256_set_m128i(load_pair(words + offsets[3]), load_pair(words + offsets[1]));
  return {Lanes(_mm256_unpacklo_epi64(even, odd)), Lanes(_mm256_unpackhi_epi64(even, odd))};
}

// For each set of lanes, their 32-bit halves.
constexpr std::array<std::array<int, 2 * kLanes>, 1 << kLanes> packing_orders() {
  std::array<std::array<int, 2 * kLanes>, 1 << kLanes> orders = {};
  for (int kept = 0; kept < 1 << kLanes; kept++)
    for (int half = 0, place = 0; half < 2 * kLanes; half++)
      if (kept >> half / 2 & 1) orders[kept][place++] = half;
  return orders;
}

struct Packer {
  explicit Packer(Lanes keys) {
    alignas(32) static constexpr auto kOrders = packing_orders();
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
