// A component is a set of nodes: its unassigned variables, and its unsatisfied clauses of three or
// more literals. That set fixes what is left of the formula there, so it is the cache's whole key.
//
// It is stored as groups of up to 32 words of its bitset. A group opens with a header, whose high
// half is the index of its first word, and whose low half marks the nonzero words that follow.
#pragma once

#include <span>

#include "common/sparse_bits.hpp"

namespace ienerve::search {

using Key = std::span<const std::uint64_t>;

template <class Visit>
void for_each_word(Key key, Visit visit) {
  for (const std::uint64_t *next = key.data(), *end = next + key.size(); next != end;) {
    const std::uint64_t header = *next++;
    for (std::uint32_t present = header; present; present &= present - 1)
      visit(BitWord{*next++, std::uint32_t(header >> 32) + std::countr_zero(present)});
  }
}

// Writes a key from its nonzero words, in ascending order. It needs room for twice as many.
class KeyWriter {
 public:
  explicit KeyWriter(std::uint64_t* start) : end_(start) {}

  void append(BitWord entry) {
    if (entry.word >= group_end_) {
      header_ = end_++;
      *header_ = std::uint64_t{entry.word} << 32;
      group_end_ = entry.word + 32;
    }
    *header_ |= std::uint64_t{1} << (entry.word + 32 - group_end_);
    *end_++ = entry.bits;
  }

  std::uint64_t* end() const { return end_; }

 private:
  std::uint64_t *header_ = nullptr, *end_;
  std::uint32_t group_end_ = 0;
};

inline std::uint32_t hash_of(Key key) {
  std::uint64_t hash = 0;
  for (const std::uint64_t word : key) {
    const unsigned __int128 product =
        static_cast<unsigned __int128>(hash ^ word) * 0x9E3779B97F4A7C15;
    hash = std::uint64_t(product) + std::uint64_t(product >> 64) + 0x632BE59BD9B4E019;
  }
  return (hash * 0xD6E8FEB86659FD93) >> 32;
}

}  // namespace ienerve::search
