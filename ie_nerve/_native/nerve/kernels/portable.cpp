// The kernels for any processor. Compilers map two lanes to SSE2 and NEON.
#include "nerve/kernels/prelude.hpp"

namespace ienerve::nerve {
namespace {

constexpr int kLanes = 2;
using Lanes = Word __attribute__((vector_size(8 * kLanes)));

// Bit i tells whether lane i is 0.
unsigned zero_lanes(Lanes lanes) { return (lanes[0] == 0) + 2 * (lanes[1] == 0); }

// The bits of `word` at the places of `mask`, moved together.
Word extract(Word word, Word mask) {
  if (!(mask & (mask + 1))) return word & mask;
  Word packed = 0;
  for (word &= mask; word; word &= word - 1)
    packed |= Word{1} << std::popcount(mask & (word - 1) & ~word);
  return packed;
}

#include "nerve/kernels/all.inc"

}  // namespace

const Kernels kPortableKernels = kKernels;

}  // namespace ienerve::nerve
