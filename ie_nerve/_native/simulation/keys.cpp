#include <bit>

#include "common/simd.hpp"
#include "common/sparse_bits.hpp"
#include "simulation/image.hpp"

namespace ienerve::simulation {
namespace {

// Swaps the bits of each word with the rows, within squares of so many. Halves that are all 0 would
// only cost time, so keys of up to 32 bits share a word.
template <int kSide>
void transpose(Block* rows) {
  for (int level = 0; 1 << level < kSide; level++) {
    const int gap = 1 << level;
    const std::uint64_t lower = ~kColumns[level];
    for (int row = 0; row < kSide; row++) {
      if (row & gap) continue;
      std::uint64_t* __restrict const one = rows[row].words;
      std::uint64_t* __restrict const other = rows[row + gap].words;
      for (int word = 0; word < kWords; word++) {
        const std::uint64_t differing = (one[word] >> gap ^ other[word]) & lower;
        one[word] ^= differing << gap;
        other[word] ^= differing;
      }
    }
  }
}

template <int kSide>
std::size_t read_keys(const Models& models, Block* rows, std::uint64_t* __restrict keys) {
  for (std::size_t row = 0; row < kSide; row++) {
    const Column column = row < models.gates.size() ? models.gates[row] : Column{nullptr, false};
    for (int word = 0; word < kWords; word++)
      rows[row].words[word] = column.block ? column[word] : 0;
  }
  transpose<kSide>(rows);
  constexpr std::uint64_t kMask = ~std::uint64_t{0} >> (64 - kSide);
  std::uint64_t all = ~std::uint64_t{0};
  for (const std::uint64_t word : models.lanes->words) all &= word;
  std::size_t count = 0;
  for (int bit = 0; bit < 64 && !~all; bit++, count += kWords)
    for (int word = 0; word < kWords; word++)
      keys[count + word] = rows[bit % kSide].words[word] >> (bit - bit % kSide) & kMask;
  for (int word = 0; word < kWords && ~all; word++)
    for (std::uint64_t lanes = models.lanes->words[word]; lanes; lanes &= lanes - 1) {
      const int bit = std::countr_zero(lanes);
      keys[count++] = rows[bit % kSide].words[word] >> (bit - bit % kSide) & kMask;
    }
  return count;
}

}  // namespace

std::span<std::uint64_t> KeyReader::keys_of(const Models& models) {
  return {keys_, with_widest_vectors([&] {
            return models.gates.size() <= 32 ? read_keys<32>(models, rows_, keys_)
                                             : read_keys<64>(models, rows_, keys_);
          })};
}

}  // namespace ienerve::simulation
