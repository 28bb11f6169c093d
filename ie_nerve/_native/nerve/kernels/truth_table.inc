// A truth table of the union of the terms. The first nine variables pick a bit within a line of
// eight words, and the others pick the line.

constexpr int kLineVariables = 9, kLineWords = 8;

// For each `fixed` and `value` of three variables from `first` on, the bits of a word that match.
constexpr std::array<Word, 64> matching_bits(int first) {
  std::array<Word, 64> patterns = {};
  for (int key = 0; key < 64; key++)
    for (int bit = 0; bit < 64; bit++)
      if ((bit >> first & key >> 3) == key % 8) patterns[key] |= Word{1} << bit;
  return patterns;
}

// The table starts as one line and doubles with each further variable. A term is written just
// after the doubling for its last variable, so that the later doublings copy it for free.
std::int64_t uncovered(const Terms& terms, Workspace& space) {
  static constexpr auto kLowBits = matching_bits(0), kHighBits = matching_bits(3);
  static constexpr Word kWordNumbers[kLineWords] = {0, 1, 2, 3, 4, 5, 6, 7};
  constexpr int kVectors = kLineWords / kLanes;
  const int doublings = std::max(terms.variables - kLineVariables, 0);
  const Word *fixed = terms.fixed(0), *value = terms.value(0);

  int first_of_stage[kMaxTableVariables - kLineVariables + 1];
  std::fill_n(first_of_stage, doublings + 1, -1);
  int* next = space.selection.reserve(terms.size);
  for (int term = 0; term < terms.size; term++)
    next[term] = std::exchange(first_of_stage[std::bit_width(fixed[term] >> kLineVariables)], term);

  Word* table = space.table.aligned(kLineWords << doublings);
  std::fill_n(table, kLineWords, 0);
  std::int64_t writes = 0;
  for (int stage = 0; stage <= doublings; stage++) {
    if (stage) std::copy_n(table, kLineWords << (stage - 1), table + (kLineWords << (stage - 1)));
    for (int term = first_of_stage[stage]; term >= 0; term = next[term]) {
      const Word mask = fixed[term], wanted = value[term];
      const Word bits =
          kLowBits[mask % 8 * 8 + wanted % 8] & kHighBits[(mask & 070) + wanted / 8 % 8];
      Lanes line[kVectors];
      for (int part = 0; part < kVectors; part++)
        line[part] =
            Lanes((load(kWordNumbers + part * kLanes) & mask >> 6) == wanted / 64 % 8) & bits;
      const Word free = (~mask >> kLineVariables & bits_below(stage)) * kLineWords;
      Word* corner = table + (wanted >> kLineVariables) * kLineWords;
      Word offset = 0;
      do {
        for (int part = 0; part < kVectors; part++) {
          Word* target = corner + offset + part * kLanes;
          store(target, load(target) | line[part]);
        }
      } while ((offset = (offset - free) & free));
      writes += 1 << std::popcount(free);
    }
  }

  std::int64_t count = 0;
  for (int word = 0; word < kLineWords << doublings; word++) count += std::popcount(~table[word]);
  space.meter.spend(30 + 8.0 * terms.size + writes + (3 << doublings));
  return count >> std::max(kLineVariables - terms.variables, 0);
}

// Adding the table's upper half to its lower one sums out the last variable.
void uncovered_ones(int variables, std::int64_t* counts, Workspace& space) {
  static constexpr Word kOnes[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                   0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
  constexpr int kWordVariables = std::size(kOnes);
  const int all = std::max(variables, kLineVariables), words = 1 << (all - kWordVariables);
  Word* table = space.table.aligned(words);
  Lanes in_word[kWordVariables] = {};
  for (int word = 0; word < words; word += kLanes) {
    const Lanes open = ~load(table + word);
    for (int bit = 0; bit < kWordVariables; bit++) in_word[bit] += popcounts(open & kOnes[bit]);
    store(table + word, popcounts(open));
  }
  for (int variable = all; variable--;) {
    Word ones = 0;
    if (variable < kWordVariables) {
      for (int lane = 0; lane < kLanes; lane++) ones += in_word[variable][lane];
    } else {
      for (int word = 0, half = 1 << (variable - kWordVariables); word < half; word++) {
        ones += table[half + word];
        table[word] += table[half + word];
      }
    }
    if (variable < variables) counts[variable] = ones >> (all - variables);
  }
  space.meter.spend(30 + 1.5 * words);
}
