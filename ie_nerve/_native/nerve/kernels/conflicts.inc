// The conflict graph, a row at a time. Two terms clash where both fix a variable and differ.

// Sets bit i of `row` if term i >= `begin` does not clash with `cube`. Skips words before that.
template <std::size_t kCubeWords>
void compatible(const Terms& terms, std::span<const CubeWord, kCubeWords> cube, int begin,
                Word* __restrict row) {
  constexpr int kStep = Terms::kPadding, kVectors = kStep / kLanes;
  const std::size_t stride = terms.stride(), end = terms.size;
  const Word* planes = terms.fixed(0);
  Word wanted = ~bits_below(begin % 64);
  for (std::size_t first = begin / kStep * kStep; first < end; wanted = ~Word{0}) {
    const std::size_t word = first / 64, word_end = std::min(64 * word + 64, end);
    Word bits = 0;
    for (; first < word_end; first += kStep) {
      Lanes clashes[kVectors] = {};
      for (const CubeWord& part : cube) {
        const Word* fixed = planes + 2 * stride * part.index + first;
        for (int i = 0; i < kVectors; i++, fixed += kLanes)
          clashes[i] |= load(fixed) & part.fixed & (load(fixed + stride) ^ part.value);
      }
      Word byte = 0;
      for (int i = 0; i < kVectors; i++) byte |= zero_lanes(clashes[i]) << i * kLanes;
      bits |= byte << first % 64;
    }
    row[word] = bits & wanted & bits_below(end - 64 * word);
  }
}

// Returns the work done.
inline double compatible(const Terms& terms, CubeView cube, int begin, Word* row) {
  if (cube.size() == 1)
    compatible<1>(terms, cube.first<1>(), begin, row);
  else if (cube.size() == 2)
    compatible<2>(terms, cube.first<2>(), begin, row);
  else
    compatible<std::dynamic_extent>(terms, cube, begin, row);
  return 15 + 2 * terms.words() + (terms.size - begin) * (0.08 + 0.17 * cube.size());
}

std::span<const int> select(const Terms& terms, CubeView cube, int begin, Workspace& space) {
  if (begin == terms.size) return {};
  Word* row = space.row.reserve(words_for(terms.size));
  int* chosen = space.selection.reserve(terms.size);
  space.meter.spend(compatible(terms, cube, begin, row));
  std::size_t size = 0;
  for (int word = begin / 64; word < words_for(terms.size); word++)
    for (Word bits = row[word]; bits; bits &= bits - 1)
      chosen[size++] = 64 * word + std::countr_zero(bits);
  return {chosen, size};
}

// The position of the set bit that has `rank` others below it.
inline int find_bit(const Word* row, int rank) {
  int word = 0;
  while (std::popcount(row[word]) <= rank) rank -= std::popcount(row[word++]);
  int place = 0;
  for (int step = 32; step; step /= 2)
    place += std::popcount(row[word] & (bit_at(place + step) - 1)) <= rank ? step : 0;
  return 64 * word + place;
}

// Knuth's estimate: a face grows by random terms, and if there are c1, c2, ... choices on the way,
// about c1 * ... * ck / k! faces have size k.
NerveShape probe(const Terms& terms, Workspace& space) {
  constexpr double kAstronomical = 1e15;
  const int words = words_for(terms.size);
  const int probes = std::clamp(terms.size / 24, 1, 8);
  Word* candidates = space.row.reserve(words);
  Word* row = space.other_row.reserve(words);
  Random random(terms.size * 1000003ull + terms.variables);
  double faces = 0, pairs = 0, sizes = 0;
  for (int done = 0; done < probes; done++) {
    for (int word = 0; word < words; word++) candidates[word] = bits_below(terms.size - 64 * word);
    double level_faces = 1;
    for (int size = 1, choices = terms.size; choices; size++) {
      level_faces *= double(choices) / size;
      faces += level_faces;
      if (size == 2) pairs += level_faces;
      sizes += level_faces * size;
      if (level_faces > kAstronomical) return {level_faces, pairs / (done + 1), double(size)};
      if (choices == 1 || 20 * level_faces * choices < size * faces / (done + 1)) break;
      const int term = find_bit(candidates, random.below(choices));
      space.meter.spend(20 + compatible(terms, terms.term(term, space.cube), 0, row));
      candidates[term / 64] ^= bit_at(term);
      choices = 0;
      for (int word = 0; word < words; word++)
        choices += std::popcount(candidates[word] &= row[word]);
    }
  }
  return {1 + faces / probes, pairs / probes, sizes / faces};
}
