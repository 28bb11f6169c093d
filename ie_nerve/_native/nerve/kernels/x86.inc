// What the instruction sets of x86-64 have in common.

Word extract(Word word, Word mask) { return _pext_u64(word, mask); }

#define IENERVE_HAS_PICKER

// Picks up to 32 bits from a pair of words, into the bytes of a vector.
struct Picker {
  static constexpr int kBits = 32;
  using Picked = __m256i;

  void set(int place, unsigned position) {
    bytes[place] = position / 8;
    bits[place] = 1 << position % 8;
  }
  Picked pick(const Word* pair) const {
    const __m256i source = _mm256_broadcastsi128_si256(load_pair(pair));
    return _mm256_shuffle_epi8(source, _mm256_loadu_si256((const __m256i*)bytes)) &
           _mm256_loadu_si256((const __m256i*)bits);
  }
  static Word as_bits(Picked picked) {
    return unsigned(~_mm256_movemask_epi8(_mm256_cmpeq_epi8(picked, __m256i{})));
  }

  std::uint8_t bytes[kBits], bits[kBits];
};
