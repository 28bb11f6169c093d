// The kernels for NEON, which every aarch64 processor has.
#include "nerve/kernels/prelude.hpp"

#if defined(__aarch64__)
#include <arm_neon.h>

namespace ienerve::nerve {
namespace {

constexpr int kLanes = 2;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));

struct LanePair {
  Lanes first, second;
};

unsigned zero_lanes(Lanes lanes) { return (lanes[0] == 0) | (lanes[1] == 0) << 1; }

Lanes popcounts(Lanes lanes) {
  return Lanes(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(uint8x16_t(lanes))))));
}

Lanes powers_of_two(Lanes exponents) { return (Lanes(exponents < 64) & 1) << (exponents & 63); }

LanePair load_pairs(const Word* words, const Word* offsets) {
  const Word *first = words + offsets[0], *second = words + offsets[1];
  return {Lanes{first[0], second[0]}, Lanes{first[1], second[1]}};
}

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
