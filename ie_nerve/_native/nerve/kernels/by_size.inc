// The walk and the truth table for the counts by size.

class SizeWalk {
 public:
  SizeWalk(const Terms& terms, const Counted& counted, SizeTally& tally, Workspace& space)
      : tally_(tally), words_(terms.words()), row_words_(words_for(terms.size)) {
    Word* literals = literals_ = space.rows.reserve(3 * words_ * terms.size);
    graph_ = space.graph.reserve(row_words_ * terms.size);
    path_ = space.path.reserve((words_ + row_words_) * (Tally::kSizes + 1));
    for (int term = 0; term < terms.size; term++) {
      for (std::size_t word = 0; word < words_; word++) {
        const Word fixed = terms.fixed(word)[term], own = fixed & counted.variables[word];
        const Word negated = own & (terms.value(word)[term] ^ counted.values[word]);
        *literals++ = fixed, *literals++ = own ^ negated, *literals++ = negated;
      }
      Word* const row = graph_ + term * row_words_;
      std::fill_n(row, row_words_, 0);
      if (term + 1 < terms.size)
        space.meter.spend(compatible(terms, terms.term(term, space.cube), term + 1, row));
    }
    std::fill_n(path_, words_, 0);
    for (std::size_t word = 0; word < row_words_; word++)
      path_[words_ + word] = bits_below(terms.size - 64 * word);
  }

  // Returns the faces that it has visited, which are more than `most` if it gave up.
  std::int64_t run(std::int64_t most) {
    left_ = most;
    tally_.clear();
    tally_[0] = 1;
    if (words_ == 1) extend<1>(path_, 0, 0, -1);
    if (words_ == 2) extend<2>(path_, 0, 0, -1);
    if (words_ != 1 && words_ != 2) extend<0>(path_, 0, 0, -1);
    return most - left_;
  }

 private:
  // A face on the path is its variables and its candidates. Later terms go first, so a face is
  // reached only after all its subsets, and the limit on faces is one on the depth too.
  template <std::size_t kWords>
  void extend(Word* face, std::size_t first_word, Shape shape, std::int64_t sign) {
    const std::size_t words = kWords ? kWords : words_, row_words = row_words_;
    Word* const child = face + words + row_words;
    for (std::size_t word = row_words; word-- > first_word && left_ >= 0;)
      for (Word bits = face[words + word]; bits && left_ >= 0; left_--) {
        const std::size_t term = 64 * word + std::bit_width(bits) - 1;
        bits ^= bit_at(term % 64);
        const Word* literals = literals_ + 3 * words * term;
        Shape own = shape;
        for (std::size_t at = 0; at < words; at++, literals += 3) {
          const Word open = ~face[at];
          own += kOther * std::popcount(literals[0] & open) +
                 (kCounted - kOther) * std::popcount(literals[1] & open) +
                 (kNegated - kOther) * std::popcount(literals[2] & open);
          child[at] = face[at] | literals[0];
        }
        tally_[own] += sign;
        Word any = 0;
        for (std::size_t at = word; at < row_words; at++)
          any |= child[words + at] = face[words + at] & graph_[term * row_words + at];
        if (any) extend<kWords>(child, word, own, -sign);
      }
  }

  SizeTally& tally_;
  const std::size_t words_, row_words_;
  Word *literals_, *graph_, *path_;
  std::int64_t left_ = 0;
};

bool size_walk(const Terms& terms, const Counted& counted, double most_work, SizeTally& tally,
               Workspace& space) {
  const double cost = size_face_cost(terms.words());
  const std::int64_t most = std::min(most_work / cost, 1e9);
  const std::int64_t faces = SizeWalk(terms, counted, tally, space).run(most);
  space.meter.spend(faces * cost);
  return faces <= most;
}

// The first six variables pick a bit within a word, and the others pick the word.
void uncovered_by_size(int variables, const Counted& counted, std::int64_t* counts,
                       Workspace& space) {
  const Word marked = counted.variables[0], values = counted.values[0];
  Word by_size[7] = {};
  for (Word bit = 0; bit < Word{1} << std::min(variables, 6); bit++)
    by_size[std::popcount(~(bit ^ values) & marked & 63)] |= Word{1} << bit;
  const std::size_t words = std::size_t{1} << std::max(variables - 6, 0);
  const Word* const table = space.table.aligned(words);
  std::fill_n(counts, kMaxTableVariables + 1, 0);
  for (std::size_t word = 0; word < words; word++) {
    std::int64_t* const own = counts + std::popcount(~(word ^ values >> 6) & marked >> 6);
    for (int size = 0; size < 7; size++) own[size] += std::popcount(~table[word] & by_size[size]);
  }
  space.meter.spend(100 + 3.0 * words);
}
