// The graph of the terms that do not clash, on ever fewer of them, so that its rows stay short.

constexpr int kRowSlack = 2;  // Words after the last row.

struct Subgraph {
  const Word* rows;   // Of each term, the later ones that it does not clash with.
  const Word* terms;  // Of each row, where the walk keeps that term's variables.
  int words;

  const Word* row(std::size_t index) const { return rows + index * words; }
};

// `stride` is that of the terms' variables.
inline Subgraph whole_graph(const Terms& terms, std::size_t stride, Workspace& space) {
  const int words = words_for(terms.size);
  Word* const rows = space.graph.reserve((words + 1) * terms.size + kRowSlack);
  Word* const places = rows + words * terms.size;
  std::fill_n(rows, words * terms.size, 0);
  for (int term = 0; term < terms.size; term++) places[term] = term * stride;
  for (int term = 0; term + 1 < terms.size; term++)
    space.meter.spend(
        compatible(terms, terms.term(term, space.cube), term + 1, rows + term * words));
  return {rows, places, words};
}

// Sets the bits from `begin` to before `end`, and clears the others of those words and all before.
inline void set_range(Word* words, int begin, int end) {
  for (int word = 0; word < words_for(end); word++)
    words[word] = bits_below(end - 64 * word) & ~bits_below(std::max(begin - 64 * word, 0));
}

// Writes the positions of the bits, and up to 6 more numbers. It takes several at a time, needed
// or not, as that is easier to predict. Returns the end of the positions.
inline int* list_bits(const Word* words, int first_word, int end_word, int* list) {
  for (int word = first_word; word < end_word; list += std::popcount(words[word++])) {
    Word bits = words[word];
    int* next = list;
    do
      for (int i = 0; i < 6; i++, bits &= bits - 1)
        *next++ = 64 * word + __builtin_ctzll(bits | bit_at(63));
    while (bits);
  }
  return list;
}

// Cuts rows down to at most 64 candidates, which lie in up to `kWords` words. It may read up to
// kRowSlack words past a row.
template <int kWords>
class ShortRows {
 public:
  ShortRows(const Word* candidates, int first_word, int end_word)
      : first_word_(first_word), words_(end_word - first_word) {
    for (int word = 0, before = 0; word < words(); before += std::popcount(masks_[word++])) {
      masks_[word] = word < words_ ? candidates[first_word + word] : 0;
      shifts_[word] = before % 64;
    }
  }

  Word operator()(const Word* row) const {
    Word later = 0;
    for (int word = 0; word < words(); word++)
      later |= extract(row[first_word_ + word], masks_[word]) << shifts_[word];
    return later;
  }

 private:
  int words() const { return kWords < words_for(kMaxWalkTerms) ? kWords : words_; }

  const int first_word_, words_;
  Word masks_[kWords];
  int shifts_[kWords];
};

// Loops of a fixed length are quicker, even with a word to spare.
template <class Visit>
[[gnu::always_inline]] inline void with_short_rows(const Word* candidates, int first_word,
                                                   int end_word, Visit visit) {
  const int words = end_word - first_word;
  if (words == 1) return visit(ShortRows<1>(candidates, first_word, end_word));
  if (words == 2) return visit(ShortRows<2>(candidates, first_word, end_word));
  if (words <= 4) return visit(ShortRows<4>(candidates, first_word, end_word));
  if (words <= 6) return visit(ShortRows<6>(candidates, first_word, end_word));
  if (words <= 8) return visit(ShortRows<8>(candidates, first_word, end_word));
  if (words <= 11) return visit(ShortRows<11>(candidates, first_word, end_word));
  visit(ShortRows<words_for(kMaxWalkTerms)>(candidates, first_word, end_word));
}

// Whether so many candidates, spread over so many words, are better numbered anew.
inline bool pays_to_renumber(int count, int words) {
  return count > 62 && 2 * words_for(count) <= words;
}

// Writes the rows of the listed candidates, cut down to those, in so many words each.
inline void cut_rows(Subgraph graph, const Word* candidates, std::span<const int> listed,
                     [[maybe_unused]] bool extracts_quickly, Word* rows, int words) {
  std::fill_n(rows, words * listed.size(), 0);
#ifdef IENERVE_HAS_PICKER
  if (!extracts_quickly)
    return for_each_picker<32>(listed, 0, [=](std::size_t part, auto pick) {
      // A row has only later terms.
      for (std::size_t row = 0; row < std::min(listed.size(), 32 * (part + 1)); row++)
        rows[row * words + part / 2] |= pick(graph.row(listed[row])) << part % 2 * 32;
    });
#endif
  for (int word = listed[0] / 64, before = 0; word < graph.words;
       before += std::popcount(candidates[word++]))
    for (Word bits = candidates[word]; bits; bits &= bits - 1, rows += words) {
      const Word* const row = graph.row(64 * word + std::countr_zero(bits));
      Word filling = 0;
      unsigned shift = before;
      for (int other = word; other < graph.words; other++) {
        const Word packed = extract(row[other], candidates[other]);
        rows[shift / 64] = filling |= packed << shift % 64;
        const unsigned next = shift + std::popcount(candidates[other]);
        filling = next / 64 == shift / 64 ? filling : packed >> 1 >> (63 - shift % 64);
        shift = next;
      }
      rows[shift / 64] = filling;
    }
}

// The subgraph of so many candidates, which it renumbers.
[[gnu::noinline]] Subgraph renumber(Subgraph graph, Word* candidates, int count, int first_word,
                                    Buffer<Word>& storage, Workspace& space, Effort& effort) {
  const int words = words_for(count);
  Word* const terms = storage.reserve((words + 1) * count + kRowSlack);
  int* const listed = space.listed.reserve(count + 8);
  list_bits(candidates, first_word, graph.words, listed);
  for (int row = 0; row < count; row++) terms[row] = graph.terms[listed[row]];
  cut_rows(graph, candidates, {listed, listed + count}, space.extracts_quickly, terms + count,
           words);
  effort.add(50 + count * (5 + 0.7 * (graph.words - first_word)));
  set_range(candidates, 0, count);
  return {terms + count, terms, words};
}
