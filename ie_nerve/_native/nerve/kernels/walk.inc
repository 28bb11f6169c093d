// The walk over all faces of a nerve.
//
// A face is a record of words: a header, the variables that it fixes, and its candidates, which
// are the terms below all of its own that clash with none of them. Each term has such a record
// too, so a child costs one OR, one AND and a population count.
//
// Most faces have no more than two children, so a depth-first walk would spend its time on
// mispredicted branches. Here faces wait in batches of one size, and a batch is sorted by the
// number of children first, which makes every loop predictable.

// A variable that only one term of any face can fix needs no bit, only a count in the header.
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

int face_words(const Terms& terms, Workspace& space) {
  return terms.words() <= 1 ? 1 : std::max(1, words_for(find_shared_variables(terms, space)));
}

// The words that hold candidates up to those of `word` are 1 << this.
inline int width_class(int word) { return std::bit_width(unsigned(word)); }

// `kWords` is the words for a face's variables, or 0 if that is known only at run time.
template <int kWords>
class Walk {
 public:
  Walk(const Terms& terms, int words, int levels, Histogram& histogram, Workspace& space)
      : words_(words),
        term_words_(words_for(terms.size)),
        widest_(width_class(std::max(term_words_ - 1, 0))),
        levels_(levels),
        histogram_(histogram),
        space_(space) {
    describe(terms);
  }

  bool run(int size, std::int64_t limit) {
    faces_left_ = limit;
    histogram_.row(0)[0]++;
    open_level(0);
    Word* empty_face = batch_start(0, widest_);
    std::fill_n(empty_face, record_words(widest_), 0);
    for (int word = 0; word < term_words_; word++)
      empty_face[1 + words() + word] = bits_below(size - 64 * word);
    filled_[0][widest_] = record_words(widest_);
    for (int level = 0; level < open_levels_; level++)
      for (int width = widest_; width >= 0; width--) drain(level, width);
    space_.meter.spend(face_cost(words()) * (limit - faces_left_));
    return faces_left_ >= 0 && !too_deep_;
  }

 private:
  struct __attribute__((may_alias)) Header {
    std::uint32_t unshared;  // Fixed variables that have no bit.
    std::int32_t next;       // In the batch's list of faces with as many children.
  };

  static constexpr int kBatchWords = 1024;

  static Header& header(Word* face) { return *reinterpret_cast<Header*>(face); }
  int words() const { return kWords ? kWords : words_; }
  int record_words(int width) const { return 1 + words() + (1 << width); }

  // A batch is drained once it is full, but the children of one word of a face always fit.
  Word* batch_start(int level, int width) {
    return space_.batches[level][width].reserve(kBatchWords + 65 * record_words(width));
  }

  void open_level(int level) {
    if (level == open_levels_) std::fill_n(filled_[open_levels_++], Workspace::kWidths, 0);
  }

  // Writes the record of each term.
  void describe(const Terms& terms) {
    const std::size_t stride = record_words(widest_);
    rows_ = space_.rows.reserve(stride * terms.size);
    std::fill_n(rows_, stride * terms.size, 0);
    for (int word = 0, filled = 0; word < terms.words(); word++) {
      const Word mask = terms.words() > 1 ? space_.shared.data()[word] : ~Word{0};
      const Word* fixed = terms.fixed(word);
      const int shift = filled % 64, count = std::popcount(mask);
      for (int term = 0; term < terms.size; term++) {
        Word* row = rows_ + term * stride;
        const Word bits = extract(fixed[term], mask);
        header(row).unshared += std::popcount(fixed[term] & ~mask);
        row[1 + filled / 64] |= bits << shift;
        if (shift + count > 64) row[2 + filled / 64] = bits >> (64 - shift);
      }
      filled += count;
      space_.meter.spend(20 + 2 * terms.size);
    }
    for (int term = 1; term < terms.size && levels_ > 1; term++) {
      terms.copy_term(term, space_.cube);
      space_.meter.spend(compatible(terms, space_.cube, term, rows_ + term * stride + 1 + words()));
    }
  }

  // Counts all children of a batch of faces with `level` terms, and empties it.
  void drain(int level, int width) {
    const int filled = std::exchange(filled_[level][width], 0);
    if (!filled || level == levels_) return;
    too_deep_ |= level + 2 >= Histogram::kSizes;
    if (too_deep_ || faces_left_ < 0) return;
    open_level(level + 1);
    Word* batch = space_.batches[level][width].data();
    const int stride = record_words(width);
    for (int word = std::min(1 << width, term_words_) - 1; word >= 0; word--) {
      if (word == 0)
        expand<1>(batch, filled, stride, word, level);
      else if (word == 1)
        expand<2>(batch, filled, stride, word, level);
      else
        expand<0>(batch, filled, stride, word, level);
    }
  }

  // Makes the children for the candidates in one `word`. Theirs take `kCandidateWords`, if not 0.
  template <int kCandidateWords>
  void expand(Word* batch, int filled, int stride, int word, int level) {
    const int candidates = 1 + words();
    std::int32_t first_with[65];
    std::fill_n(first_with, 65, -1);
    int most = 0;
    for (int face = 0; face < filled; face += stride) {
      const int children = std::popcount(batch[face + candidates + word]);
      header(batch + face).next = std::exchange(first_with[children], face);
      most |= children;
    }

    const int width = kCandidateWords ? kCandidateWords / 2 : width_class(word);
    const std::size_t row_stride = record_words(widest_), child_stride = record_words(width);
    const Word* rows = rows_ + 64 * word * row_stride;
    std::uint32_t* faces = histogram_.row(level + 1);
    Word* const start = batch_start(level + 1, width);
    Word* child = start + filled_[level + 1][width];
    std::int64_t made = 0;
    for (int children = 1; children <= std::min(most, 64); children++)
      for (int offset = first_with[children]; offset >= 0; offset = header(batch + offset).next) {
        const Word* __restrict face = batch + offset;
        Word bits = face[candidates + word];
        if (kCandidateWords == 1) {
          const Word* row = rows + std::countr_zero(bits) * row_stride;
          Word size = std::uint32_t(face[0] + row[0]);
          for (int i = 1; i <= words(); i++) size += std::popcount(face[i] | row[i]);
          faces[size]++;
          bits &= bits - 1;
        }
        for (int left = children - (kCandidateWords == 1); left; left--, bits &= bits - 1) {
          const Word* row = rows + std::countr_zero(bits) * row_stride;
          Word size = child[0] = std::uint32_t(face[0] + row[0]);
          for (int i = 1; i <= words(); i++) size += std::popcount(child[i] = face[i] | row[i]);
          faces[size]++;
          const bool any = intersect<kCandidateWords>(face + candidates, row + candidates,
                                                      child + candidates, 1 << width);
          child += child_stride & -std::size_t(any);
        }
        made += children;
        if (child - start >= kBatchWords) [[unlikely]] {
          filled_[level + 1][width] = std::exchange(child, start) - start;
          drain(level + 1, width);
        }
      }
    filled_[level + 1][width] = child - start;
    faces_left_ -= made;
  }

  template <int kCount>
  static bool intersect(const Word* left, const Word* right, Word* result, int count) {
    if (kCount || count < kLanes) {
      Word any = 0;
      for (int i = 0; i < (kCount ? kCount : count); i++) any |= result[i] = left[i] & right[i];
      return any;
    }
    Lanes any = {};
    for (int i = 0; i < count; i += kLanes) {
      const Lanes both = load(left + i) & load(right + i);
      store(result + i, both);
      any |= both;
    }
    return zero_lanes(any) != bits_below(kLanes);
  }

  const int words_, term_words_, widest_, levels_;
  Histogram& histogram_;
  Workspace& space_;
  Word* rows_;
  std::int64_t faces_left_ = 0;
  bool too_deep_ = false;
  int open_levels_ = 0;
  int filled_[Histogram::kSizes][Workspace::kWidths];  // Words of each batch.
};

bool walk(const Terms& terms, int levels, std::int64_t limit, Histogram& histogram,
          Workspace& space) {
  histogram.columns = (terms.variables / 32 + 1) * 32;
  histogram.faces.assign(std::size_t(histogram.rows) * histogram.columns, 0);
  switch (const int words = face_words(terms, space)) {
    case 1:
      return Walk<1>(terms, words, levels, histogram, space).run(terms.size, limit);
    case 2:
      return Walk<2>(terms, words, levels, histogram, space).run(terms.size, limit);
    case 3:
      return Walk<3>(terms, words, levels, histogram, space).run(terms.size, limit);
    case 4:
      return Walk<4>(terms, words, levels, histogram, space).run(terms.size, limit);
    default:
      return Walk<0>(terms, words, levels, histogram, space).run(terms.size, limit);
  }
}
