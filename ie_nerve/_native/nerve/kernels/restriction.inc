// Subproblems are renumbered to the variables that they use, so they shrink to a word or two.

inline Lanes gather(const Word* words, const int* places) {
  Lanes lanes = {};
  for (int lane = 0; lane < kLanes; lane++) lanes[lane] = words[places[lane]];
  return lanes;
}

// Where the bits of one old word go: from `shift` on in a new one, and perhaps on into the next.
struct Destination {
  template <class Words>
  void add(int term, Words bits) const {
    Words words;
    std::memcpy(&words, first + term, sizeof words);
    words |= bits << shift;
    std::memcpy(first + term, &words, sizeof words);
    if (!spills) return;
    words = bits >> (64 - shift);
    std::memcpy(first + term + 2 * stride, &words, sizeof words);
  }

  Word* first;
  std::size_t stride;
  int shift;
  bool spills;
};

void restrict(const Terms& terms, std::span<const int> chosen, CubeView cube, Terms& result,
              Workspace& space) {
  const int size = chosen.size();
  std::vector<Word>& kept = space.kept;
  kept.resize(terms.words());
  for (int word = 0; word < terms.words(); word++) {
    const Word* fixed = terms.fixed(word);
    Word used = 0;
    for (const int term : chosen) used |= fixed[term];
    kept[word] = used;
    space.meter.spend(10 + 2.0 * size);
  }
  for (const CubeWord& part : cube) kept[part.index] &= ~part.fixed;
  int variables = 0;
  for (const Word mask : kept) variables += std::popcount(mask);

  result.reshape(size, variables);
  result.lengths.assign(size, 0);
  int* __restrict lengths = result.lengths.data();
  const std::size_t stride = result.stride();
  for (int word = 0, filled = 0, cleared = 0; word < terms.words(); word++) {
    const Word mask = kept[word];
    if (!mask) continue;
    const Word *fixed = terms.fixed(word), *value = terms.value(word);
    Word* target = result.fixed(filled / 64);
    const int shift = filled % 64;
    filled += std::popcount(mask);
    if (64 * cleared < filled) std::fill_n(result.fixed(cleared++), 2 * stride, 0);
    const bool spills = shift + std::popcount(mask) > 64;
    const Destination to_fixed{target, stride, shift, spills};
    const Destination to_value{target + stride, stride, shift, spills};
    if (space.extracts_quickly) {
      for (int i = 0; i < size; i++) {
        const Word new_fixed = extract(fixed[chosen[i]], mask);
        to_fixed.add(i, new_fixed);
        to_value.add(i, extract(value[chosen[i]], mask));
        lengths[i] += std::popcount(new_fixed);
      }
    } else {
      const Extractor extractor(mask);
      int i = 0;
      for (; i + kLanes <= size; i += kLanes) {
        to_fixed.add(i, extractor(gather(fixed, &chosen[i])));
        to_value.add(i, extractor(gather(value, &chosen[i])));
        for (int lane = 0; lane < kLanes; lane++)
          lengths[i + lane] += std::popcount(fixed[chosen[i + lane]] & mask);
      }
      for (; i < size; i++) {
        to_fixed.add(i, extractor(fixed[chosen[i]]));
        to_value.add(i, extractor(value[chosen[i]]));
        lengths[i] += std::popcount(fixed[chosen[i]] & mask);
      }
    }
    space.meter.spend(10 + 1.0 * size);
  }

  result.names.clear();
  if (terms.names.empty()) return;
  for (int word = 0; word < terms.words(); word++)
    for (Word bits = kept[word]; bits; bits &= bits - 1)
      result.names.push_back(terms.names[64 * word + std::countr_zero(bits)]);
}
