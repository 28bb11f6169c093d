// The kernels for NEON, which every aarch64 processor has.
#include "nerve/kernels/prelude.hpp"

#if defined(__aarch64__)
#include <arm_neon.h>

namespace ienerve::nerve {
namespace {

constexpr int kLanes = 2;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));
using Halves = Half __attribute__((vector_size(8 * kLanes)));

unsigned zero_lanes(Lanes lanes) { return (lanes[0] == 0) | (lanes[1] == 0) << 1; }

Lanes popcounts(Lanes lanes) {
  return Lanes(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(uint8x16_t(lanes))))));
}

Halves partial_counts(Halves halves) { return Halves(vcntq_u8(uint8x16_t(halves))); }
Halves total_counts(Halves partial) { return Halves(vpaddlq_u16(vpaddlq_u8(uint8x16_t(partial)))); }

Halves powers_of_two(Halves exponents) { return (Halves(exponents < 32) & 1) << (exponents & 31); }

[[gnu::always_inline]] inline void load_quads(const Half* halves, const Half* offsets,
                                              Halves* quad) {
  uint32x4_t rows[4];
  for (int i = 0; i < 4; i++) rows[i] = vld1q_u32(halves + offsets[i]);
  const uint32x4x2_t first = vzipq_u32(rows[0], rows[2]), second = vzipq_u32(rows[1], rows[3]);
  for (int i = 0; i < 2; i++) {
    quad[2 * i] = Halves(vzip1q_u32(first.val[i], second.val[i]));
    quad[2 * i + 1] = Halves(vzip2q_u32(first.val[i], second.val[i]));
  }
}

unsigned positive_halves(Halves halves) {
  return vaddvq_u32(uint32x4_t(Halves(halves != 0) & Halves{1, 2, 4, 8}));
}

// For each set of halves, their bytes.
constexpr std::array<std::array<std::uint8_t, 16>, 16> packing_orders() {
  std::array<std::array<std::uint8_t, 16>, 16> orders = {};
  for (int kept = 0; kept < 16; kept++)
    for (int byte = 0, place = 0; byte < 16; byte++)
      if (kept >> byte / 4 & 1) orders[kept][place++] = byte;
  return orders;
}

struct HalfPacker {
  explicit HalfPacker(unsigned kept) {
    static constexpr auto kOrders = packing_orders();
    order = vld1q_u8(kOrders[kept].data());
  }
  Halves pack(Halves halves) const { return Halves(vqtbl1q_u8(uint8x16_t(halves), order)); }

  uint8x16_t order;
};

struct Packer {
  explicit Packer(Lanes keys)
      : first_goes(vdupq_laneq_u64(vceqzq_u64(uint64x2_t(keys)), 0)),
        count((keys[0] != 0) + (keys[1] != 0)) {}
  Lanes pack(Lanes lanes) const {
    return Lanes(vbslq_u64(first_goes, vdupq_laneq_u64(uint64x2_t(lanes), 1), uint64x2_t(lanes)));
  }

  uint64x2_t first_goes;
  std::size_t count;
};

Reals fused(Reals left, Reals right, Reals added) {
  return Reals(vfmaq_f64(float64x2_t(added), float64x2_t(left), float64x2_t(right)));
}

#include "nerve/kernels/bit_by_bit.inc"
// They need the above.
#include "nerve/kernels/all.inc"

}  // namespace

const Kernels kNeonKernels = kKernels;

}  // namespace ienerve::nerve
#endif
