// The kernels for any processor. This file also defines what each instruction set must provide.
#include "nerve/kernels/prelude.hpp"

namespace ienerve::nerve {
namespace {

constexpr int kLanes = 1;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));
using Reals = double __attribute__((vector_size(8 * kLanes)));

struct LanePair {
  Lanes first, second;
};

// Bit i tells whether lane i is 0.
unsigned zero_lanes(Lanes lanes) { return lanes[0] == 0; }

Lanes popcounts(Lanes lanes) { return Lanes{Word(std::popcount(lanes[0]))}; }

// 0 for exponents from 64 on.
Lanes powers_of_two(Lanes exponents) { return Lanes{Word{exponents[0] < 64} << exponents[0] % 64}; }

// The two words at each lane's offset.
LanePair load_pairs(const Word* words, const Word* offsets) {
  return {Lanes{words[offsets[0]]}, Lanes{words[offsets[0] + 1]}};
}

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
