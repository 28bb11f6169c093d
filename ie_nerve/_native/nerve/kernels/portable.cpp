// The kernels for any processor. This file also defines what each instruction set must provide.
#include "nerve/kernels/prelude.hpp"

namespace ienerve::nerve {
namespace {

constexpr int kLanes = 1;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));
using Halves = Half __attribute__((vector_size(8 * kLanes)));

// Bit i tells whether lane i is 0.
unsigned zero_lanes(Lanes lanes) { return lanes[0] == 0; }

Lanes popcounts(Lanes lanes) { return Lanes{Word(std::popcount(lanes[0]))}; }

// Sums of up to eight partial counts of bits may be taken before they are totalled.
Halves partial_counts(Halves halves) {
  halves -= halves >> 1 & 0x55555555;
  halves = (halves & 0x33333333) + (halves >> 2 & 0x33333333);
  return (halves + (halves >> 4)) & 0x0F0F0F0F;
}
Halves total_counts(Halves partial) {
  partial = (partial + (partial >> 8)) & 0x00FF00FF;
  return (partial + (partial >> 16)) & 0xFFFF;
}

// 0 for exponents from 32 on.
Halves powers_of_two(Halves exponents) {
  return Halves{Half{exponents[0] < 32} << exponents[0] % 32,
                Half{exponents[1] < 32} << exponents[1] % 32};
}

// The four halves at each lane's offset.
void load_quads(const Half* halves, const Half* offsets, Halves* quad) {
  for (int i = 0; i < 4; i++) quad[i] = Halves{halves[offsets[0] + i], halves[offsets[1] + i]};
}

// Bit i tells whether half i is not 0. They are below 2^31.
unsigned positive_halves(Halves halves) { return (halves[0] != 0) | (halves[1] != 0) << 1; }

// Moves the halves whose bits are set to the front.
struct HalfPacker {
  explicit HalfPacker(unsigned kept) : shift(kept & 1 ? 0 : 32) {}
  Halves pack(Halves halves) const { return Halves(Lanes(halves) >> shift); }

  Word shift;
};

// Moves the `count` lanes in which `keys` is not 0 to the front. Keys are below 2^63.
struct Packer {
  explicit Packer(Lanes keys) : count(keys[0] != 0) {}
  Lanes pack(Lanes lanes) const { return lanes; }

  std::size_t count;
};

// left * right + added, rounded once.
Reals fused(Reals left, Reals right, Reals added) {
  return Reals{__builtin_fma(left[0], right[0], added[0])};
}

#include "nerve/kernels/bit_by_bit.inc"
// They need the above.
#include "nerve/kernels/all.inc"

}  // namespace

const Kernels kPortableKernels = kKernels;

}  // namespace ienerve::nerve
