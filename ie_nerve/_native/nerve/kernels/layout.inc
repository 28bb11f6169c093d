// How a walk stores the variables of a face in as few words, or planes, as it can.

// A variable that only one term of any face can fix needs no bit, only to be counted.
// Returns the number of the others, and leaves them in `space.shared`.
inline int find_shared_variables(const Terms& terms, Workspace& space) {
  Word* shared = space.shared.reserve(terms.words());
  int count = 0;
  for (int word = 0; word < terms.words(); word++) {
    const Word *fixed = terms.fixed(word), *value = terms.value(word);
    Word ones = 0, zeros = 0, twice = 0;
    for (int term = 0; term < terms.size; term++) {
      const Word term_zeros = fixed[term] ^ value[term];
      twice |= (ones & value[term]) | (zeros & term_zeros);
      ones |= value[term];
      zeros |= term_zeros;
    }
    count += std::popcount(shared[word] = twice);
  }
  return count;
}

Sharing sharing(const Terms& terms, Workspace& space) {
  Sharing found = {find_shared_variables(terms, space), 0};
  for (int term = 0; term < terms.size; term++) {
    int length = 0;
    for (int word = 0; word < terms.words(); word++)
      length += std::popcount(terms.fixed(word)[term] & space.shared.data()[word]);
    found.longest = std::max(found.longest, length);
  }
  return found;
}

constexpr int kMostUnrolledPlanes = 5, kShortCount = 12, kLongCount = 32;

struct Layout {
  int planes, count_bits;
  bool shared_only = count_bits;
};

inline Layout choose_layout(const Terms& terms, Workspace& space) {
  if (terms.words() <= 1) return {1, 0};
  const int shared = find_shared_variables(terms, space);
  const int planes = words_for(shared + kShortCount);
  if (terms.words() == 2 && planes >= 2) return {2, 0};
  if (planes <= kMostUnrolledPlanes && terms.variables >> kShortCount == 0)
    return {planes, kShortCount};
  return {words_for(shared + kLongCount), kLongCount};
}

int face_words(const Terms& terms, Workspace& space) { return choose_layout(terms, space).planes; }

// Writes each term as a face: its variables, and then its candidates.
[[gnu::noinline]] Word* describe(const Terms& terms, Layout layout, std::size_t stride,
                                 Workspace& space) {
  Word* rows = space.rows.reserve(stride * terms.size);
  std::fill_n(rows, stride * terms.size, 0);
  for (int word = 0, filled = 0; word < terms.words(); word++) {
    const Word mask = layout.shared_only ? space.shared.data()[word] : ~Word{0};
    const Word* fixed = terms.fixed(word);
    const int shift = filled % 64, count = std::popcount(mask);
    const Extractor extractor(mask);
    for (int term = 0; term < terms.size; term++) {
      Word* row = rows + term * stride;
      const Word bits = extractor(fixed[term]);
      if (layout.count_bits)
        row[layout.planes - 1] += popcounts(fixed[term] & ~mask) << (64 - layout.count_bits);
      row[filled / 64] |= bits << shift;
      if (shift + count > 64) row[filled / 64 + 1] |= bits >> (64 - shift);
    }
    filled += count;
    space.meter.spend(20 + 3 * terms.size);
  }
  for (int term = 0; term + 1 < terms.size; term++) {
    const auto cube = terms.term(term, space.cube);
    space.meter.spend(compatible(terms, cube, term + 1, rows + term * stride + layout.planes));
  }
  return rows;
}
