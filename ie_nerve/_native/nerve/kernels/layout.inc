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

struct Layout {
  int bits, words;
  bool shared_only;
};

inline Layout choose_layout(const Terms& terms, Workspace& space) {
  Layout layout = {terms.variables, std::max(terms.words(), 1), false};
  if (terms.words() > 1) {
    const int shared = find_shared_variables(terms, space), words = std::max(words_for(shared), 1);
    if (words < terms.words()) layout = {shared, words, true};
  }
  return layout;
}

int face_words(const Terms& terms, Workspace& space) { return choose_layout(terms, space).words; }

// Writes the variables of each term, `stride` words apart, and clears the rest. `with_values` adds
// their values, and the number of those that have no bit.
[[gnu::noinline]] Word* describe(const Terms& terms, Layout layout, std::size_t stride,
                                 bool with_values, Workspace& space) {
  Word* rows = space.rows.reserve(stride * terms.size);
  std::fill_n(rows, stride * terms.size, 0);
  for (int word = 0, filled = 0; word < terms.words(); word++) {
    const Word mask = layout.shared_only ? space.shared.data()[word] : ~Word{0};
    const Word *fixed = terms.fixed(word), *value = terms.value(word);
    const int shift = filled % 64, count = std::popcount(mask);
    const Extractor extractor(mask);
    const auto write = [&](Word* planes, Word bits) {
      if (count) planes[filled / 64] |= bits << shift;
      if (shift + count > 64) planes[filled / 64 + 1] |= bits >> (64 - shift);
    };
    for (int term = 0; term < terms.size; term++) {
      Word* row = rows + term * stride;
      write(row, extractor(fixed[term]));
      if (!with_values) continue;
      write(row + layout.words, extractor(value[term]));
      row[2 * layout.words] += std::popcount(fixed[term] & ~mask);
    }
    filled += count;
    space.meter.spend(20 + 3 * terms.size);
  }
  return rows;
}
