// The walk over all faces of a nerve.
//
// A face's candidates are the terms after all of its own that clash with none of them. So a child
// costs an AND for its candidates, an OR for its variables and a population count. Faces with many
// candidates are few, and are walked depth first. Once a face's candidates fit a word, they are
// renumbered into a small table, and the face goes to the queue.

template <int kPlanes, int kCountBits>
class Walk {
 public:
  static bool run_new(const Terms& terms, int planes, double limit, Tally& tally,
                      Workspace& space) {
    return Walk(terms, planes, limit, tally, space).run();
  }

 private:
  using Queue = FaceQueue<kPlanes, kCountBits>;

  Walk(const Terms& terms, int planes, double limit, Tally& tally, Workspace& space)
      : queue_(planes, limit, tally, space),
        words_((words_for(terms.size) + kLanes - 1) / kLanes * kLanes),
        stride_(planes + words_),
        size_(terms.size),
        limit_(limit),
        tally_(tally),
        space_(space) {
    rows_ = describe(terms, {planes, kCountBits}, stride_, space);
  }

  bool run() {
    Word* empty_face = space_.path.reserve(stride_ * Tally::kSizes);
    std::fill_n(empty_face, stride_, 0);
    for (int word = 0; word < words_for(size_); word++)
      empty_face[planes() + word] = bits_below(size_ - 64 * word);
    tally_.add_face(0, 0);
    descend(empty_face, 0, 0);
    if (!gave_up()) queue_.finish();
    space_.meter.spend(work());
    return !gave_up();
  }

  int planes() const { return queue_.planes(); }
  const Word* row(std::size_t term) const { return rows_ + term * stride_; }
  double work() const { return work_ + queue_.work(); }
  bool gave_up() const { return too_deep_ || queue_.gave_up() || work() > limit_; }

  // Counts the child of `face` for `term`, and writes its variables to `child`.
  void add_child(const Word* face, int size, int term, Word* child) {
    int fixed = 0;
    for (int plane = 0; plane < planes(); plane++) {
      child[plane] = queue_.join(plane, face[plane], row(term)[plane]);
      fixed += queue_.fixed_in(plane, child[plane]);
    }
    tally_.add_face(size + 1, fixed);
  }

  // Counts the descendants of a face of `size` terms, which has no candidate before `word`.
  [[gnu::noinline]] void descend(Word* face, int size, int word) {
    too_deep_ |= size + 2 >= Tally::kSizes;
    if (gave_up()) return;
    Word *candidates = face + planes(), *child = face + stride_;
    int count = 0;
    for (int other = word; other < words_; other++) count += std::popcount(candidates[other]);
    for (; count > Queue::kMaxCandidates; count--) {
      while (!candidates[word]) word++;
      const int term = 64 * word + std::countr_zero(candidates[word]);
      candidates[word] &= candidates[word] - 1;
      add_child(face, size, term, child);
      Lanes any = {};
      for (std::size_t at = planes() + word / kLanes * kLanes; at < stride_; at += kLanes) {
        const Lanes both = load(face + at) & load(row(term) + at);
        store(child + at, both);
        any |= both;
      }
      work_ += 7 + 0.25 * (words_ - word);
      if (zero_lanes(any) != bits_below(kLanes)) descend(child, size + 1, word);
    }
    if (count) enqueue(face, size, word);
  }

  void enqueue(Word* face, int size, int first_word) {
    struct Part {
      Word candidates;
      int at, shift;
    } parts[Queue::kMaxCandidates + 1];
    int terms[Queue::kMaxCandidates + 4], count = 0, used = 0;
    const bool few_words = words_for(size_) - first_word <= 10;  // Then loops keep their length.
    for (int word = first_word; word < words_for(size_); word++) {
      const Word candidates = face[planes() + word];
      parts[used] = {candidates, planes() + word, count};
      used += few_words || candidates;
      // Four at a time, needed or not, as that is easier to predict.
      int* next = terms + count;
      for (Word bits = candidates, more = few_words || bits; more; more = bits)
        for (int i = 0; i < 4; i++, bits &= bits - 1)
          *next++ = 64 * word + std::countr_zero(bits | bit_at(63));
      count += std::popcount(candidates);
    }
    add_child(face, size, terms[count - 1], face + stride_);
    work_ += 40 + count * (3 + 0.7 * used);
    if (count == 1) return;

    Word* const table = queue_.new_table(count);
    Word* entry = table;
    for (int i = 0; i < count; i++, entry += queue_.row_words()) {
      const Word* term = row(terms[i]);
      Word later = ~bits_below(Queue::kMaxCandidates);
      for (const Part& part : std::span(parts, used))
        later |= extract(term[part.at], part.candidates) << part.shift;
      entry[0] = later;
      for (int plane = 0; plane < planes(); plane++) entry[plane + 1] = term[plane];
    }
    queue_.push(size, face, table, count);
  }

  Queue queue_;
  const int words_;  // Of candidates.
  const std::size_t stride_;
  const int size_;
  const double limit_;
  Tally& tally_;
  Workspace& space_;
  Word* rows_;
  double work_ = 0;
  bool too_deep_ = false;
};

bool walk(const Terms& terms, double limit, Tally& tally, Workspace& space) {
  tally.clear(terms.variables);
  const auto [planes, count_bits, shared_only] = choose_layout(terms, space);
  auto* run = Walk<0, kLongCount>::run_new;
  if (count_bits == 0) run = planes == 1 ? Walk<1, 0>::run_new : Walk<2, 0>::run_new;
  if (count_bits == kShortCount)
    run = std::array{Walk<1, kShortCount>::run_new, Walk<2, kShortCount>::run_new,
                     Walk<3, kShortCount>::run_new, Walk<4, kShortCount>::run_new,
                     Walk<kMostUnrolledPlanes, kShortCount>::run_new}[planes - 1];
  return run(terms, planes, limit, tally, space);
}
