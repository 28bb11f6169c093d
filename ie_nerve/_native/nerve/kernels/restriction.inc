// Subproblems are renumbered to the variables that they use, so they shrink to a word or two.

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
    Word* __restrict target = result.fixed(filled / 64);
    const int shift = filled % 64;
    filled += std::popcount(mask);
    if (64 * cleared < filled) std::fill_n(result.fixed(cleared++), 2 * stride, 0);
    const bool spills = shift + std::popcount(mask) > 64;
    for (int i = 0; i < size; i++) {
      const Word new_fixed = extract(fixed[chosen[i]], mask);
      const Word new_value = extract(value[chosen[i]], mask);
      lengths[i] += std::popcount(new_fixed);
      target[i] |= new_fixed << shift;
      target[i + stride] |= new_value << shift;
      if (!spills) continue;
      target[i + 2 * stride] = new_fixed >> (64 - shift);
      target[i + 3 * stride] = new_value >> (64 - shift);
    }
    space.meter.spend(10 + 1.0 * size);
  }

  result.names.clear();
  if (terms.names.empty()) return;
  for (int word = 0; word < terms.words(); word++)
    for (Word bits = kept[word]; bits; bits &= bits - 1)
      result.names.push_back(terms.names[64 * word + std::countr_zero(bits)]);
}
