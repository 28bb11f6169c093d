// Gathering bits where no instruction does it.

// The bits of `word` at the places of `mask`, moved together.
Word extract(Word word, Word mask) {
  if (!(mask & (mask + 1))) return word & mask;
  Word packed = 0;
  for (word &= mask; word; word &= word - 1)
    packed |= Word{1} << std::popcount(mask & (word - 1) & ~word);
  return packed;
}
