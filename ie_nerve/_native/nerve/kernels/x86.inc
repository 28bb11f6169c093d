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

// Moves the bits at some rising positions together, into parts of `kBits`, the first of them from
// `place` on. Each `visit(part, pick)` gets a function that takes some of one part's bits from an
// array of words. That may read a word past the last position.
template <int kBits, class Visit>
void for_each_picker(std::span<const int> positions, int place, Visit visit) {
  int part = 0;
  for (auto next = positions.begin(); next != positions.end();) {
    const int word = *next / 64;
    Picker picker = {};
    for (; next != positions.end() && place < kBits && *next < 64 * (word + 2); next++)
      picker.set(place++, *next - 64 * word);
    visit(part, [=](const Word* words) { return Picker::as_bits(picker.pick(words + word)); });
    if (place == kBits) place = 0, part++;
  }
}
