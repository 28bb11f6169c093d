// Sets of indices, stored as the nonzero words of their bitset in ascending order.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace ienerve {

struct BitWord {
  std::uint64_t bits;
  std::uint32_t word;
};

using SparseBits = std::vector<BitWord>;

// The places in a word whose index has bit 0, 1, ... 5 set: the columns of a truth table.
inline constexpr std::uint64_t kColumns[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC,
                                             0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00,
                                             0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

constexpr std::uint64_t bit_of(std::uint32_t index) { return std::uint64_t{1} << index % 64; }

template <class Visit>
void for_each_bit(BitWord entry, Visit visit) {
  for (std::uint64_t bits = entry.bits; bits; bits &= bits - 1)
    visit(entry.word * 64 + std::countr_zero(bits));
}

inline SparseBits::iterator find_word(SparseBits& set, std::uint32_t word) {
  return std::partition_point(set.begin(), set.end(), [&](BitWord at) { return at.word < word; });
}

inline void insert(SparseBits& set, std::uint32_t index) {
  const auto at = find_word(set, index / 64);
  if (at != set.end() && at->word == index / 64)
    at->bits |= bit_of(index);
  else
    set.insert(at, {bit_of(index), index / 64});
}

// The index must be in the set.
inline void erase(SparseBits& set, std::uint32_t index) {
  const auto at = find_word(set, index / 64);
  if (!(at->bits ^= bit_of(index))) set.erase(at);
}

}  // namespace ienerve
