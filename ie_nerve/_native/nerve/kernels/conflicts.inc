// The conflict graph, a row at a time. Two terms clash where both fix a variable and differ.

// Sets bit i of `row` if term i < `end` does not clash with `cube`.
template <int kCubeWords>
void compatible(const Terms& terms, const CubeWord* __restrict cube, int cube_words, int end,
                Word* __restrict row) {
  constexpr int kStep = Terms::kPadding, kVectors = kStep / kLanes;
  const std::size_t stride = terms.stride();
  const Word* planes = terms.fixed(0);
  auto* bytes = reinterpret_cast<unsigned char*>(row);
  for (int first = 0; first < end; first += kStep) {
    Lanes clashes[kVectors] = {};
    for (int i = 0; i < (kCubeWords ? kCubeWords : cube_words); i++) {
      const Word* fixed = planes + 2 * stride * cube[i].index + first;
      for (int part = 0; part < kVectors; part++, fixed += kLanes)
        clashes[part] |= load(fixed) & cube[i].fixed & (load(fixed + stride) ^ cube[i].value);
    }
    unsigned bits = 0;
    for (int part = 0; part < kVectors; part++) bits |= zero_lanes(clashes[part]) << part * kLanes;
    *bytes++ = bits;
  }
  if (end % 64) row[end / 64] &= bits_below(end % 64);
}

// Returns the work done.
inline double compatible(const Terms& terms, const Cube& cube, int end, Word* row) {
  const int words = cube.size();
  if (words == 1)
    compatible<1>(terms, cube.data(), words, end, row);
  else if (words == 2)
    compatible<2>(terms, cube.data(), words, end, row);
  else
    compatible<0>(terms, cube.data(), words, end, row);
  return 10 + 2 * terms.words() + end * (0.05 + 0.1 * words);
}

std::span<const int> select(const Terms& terms, const Cube& cube, int end, Workspace& space) {
  Word* row = space.row.reserve(words_for(end));
  int* chosen = space.selection.reserve(end);
  space.meter.spend(compatible(terms, cube, end, row));
  std::size_t size = 0;
  for (int word = 0; word < words_for(end); word++)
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
NerveShape probe(const Terms& terms, int levels, Workspace& space) {
  constexpr double kAstronomical = 1e15;
  const int words = words_for(terms.size);
  const int probes = std::clamp(terms.size / 24, 1, 8);
  Word* candidates = space.row.reserve(words);
  Word* row = space.other_row.reserve(words);
  Random random(terms.size * 1000003ull + terms.variables);
  double faces = 0, sizes = 0;
  for (int done = 0; done < probes; done++) {
    for (int word = 0; word < words; word++) candidates[word] = bits_below(terms.size - 64 * word);
    double level_faces = 1;
    for (int size = 1, choices = terms.size; choices; size++) {
      level_faces *= double(choices) / size;
      faces += level_faces;
      sizes += level_faces * size;
      if (level_faces > kAstronomical) return {level_faces, double(size)};
      if (size == levels || choices == 1 || 20 * level_faces * choices < size * faces / (done + 1))
        break;
      const int term = find_bit(candidates, random.below(choices));
      terms.copy_term(term, space.cube);
      space.meter.spend(20 + compatible(terms, space.cube, terms.size, row));
      candidates[term / 64] ^= bit_at(term);
      choices = 0;
      for (int word = 0; word < words; word++)
        choices += std::popcount(candidates[word] &= row[word]);
    }
  }
  return {1 + faces / probes, sizes / faces};
}
