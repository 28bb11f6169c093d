// The faces that have few candidates left, and all their descendants, a vector at a time.
//
// Most faces have no more than two children, so a depth-first walk spends its time on mispredicted
// branches. Here faces wait in one stack for each size, and a round takes one step for each of a
// batch of them, without a branch: the face gives up its first candidate and makes that child.
// The child of a face's last candidate has none itself, so it is counted as soon as its parent is
// made, and only faces with two candidates or more ever wait.

// A face is one word of candidates and `planes` words for its fixed variables. The upper
// `kCountBits` of the last of those count the variables that have no bit. `kPlanes` is 0 if it is
// known only at run time.
template <int kPlanes, int kCountBits>
class FaceQueue {
 public:
  // Candidates are bits over a small table of terms, whose place is in the word's upper bits.
  static constexpr int kMaxCandidates = 48;

  FaceQueue(int planes, double limit, Tally& tally, Workspace& space)
      : planes_(planes), limit_(limit), tally_(tally), space_(space) {
    tables_ = space.tables.aligned((table_rows() + kMaxCandidates) * row_words());
    children_ = space.children.aligned((planes + 1) * kCapacity);
  }

  int planes() const { return kPlanes ? kPlanes : planes_; }
  int row_words() const { return std::bit_ceil(unsigned(planes() + 1)); }
  double work() const { return 1.8 * face_cost(planes()) * steps_; }
  bool gave_up() const { return gave_up_; }

  // One plane of the union of two faces, in words or in lanes.
  template <class Words>
  Words join(int plane, Words left, Words right) const {
    if (!kCountBits || plane < planes() - 1) return left | right;
    return left + (right & ~(left & bits_below(64 - kCountBits)));
  }

  template <class Words>
  Words fixed_in(int plane, Words words) const {
    if (!kCountBits || plane < planes() - 1) return popcounts(words);
    return popcounts(words & bits_below(64 - kCountBits)) + (words >> (64 - kCountBits) % 64);
  }

  // Room for `rows` terms. Each is to be a face: the later rows that it does not clash with, and
  // its variables. All bits from kMaxCandidates on must be set.
  Word* new_table(int rows) {
    if (used_rows_ + rows > table_rows()) finish();
    return tables_ + (std::exchange(used_rows_, used_rows_ + rows)) * row_words();
  }

  // Counts the descendants of a face of `size` terms, other than the child of the last row.
  void push(int size, const Word* variables, const Word* table, int rows) {
    Word* face = stack(size) + heights_[size]++;
    face[0] = Word(table - tables_) / row_words() << kMaxCandidates | bits_below(rows);
    for (int plane = 0; plane < planes(); plane++) face[(plane + 1) * kCapacity] = variables[plane];
    while (heights_[size] >= kBatch) round(size);
  }

  [[gnu::noinline]] void finish() {
    for (int size = 0; size < open_sizes_; size++)
      while (heights_[size]) round(size);
    used_rows_ = 0;
  }

 private:
  static constexpr int kCapacity = 2 * kBatch + 8;
  static constexpr Word kCandidates = bits_below(kMaxCandidates);

  // A table with more rows than these has the first place, and the spare rows behind it.
  int table_rows() const { return 8192 / row_words(); }

  Word* stack(int size) {
    for (; open_sizes_ <= size; open_sizes_++) {
      heights_[open_sizes_] = 0;
      stacks_[open_sizes_] = space_.stacks[open_sizes_].aligned((planes() + 1) * kCapacity);
    }
    return stacks_[size];
  }

  // Where the row of each face's highest bit in `bits` starts, or some other row if it has none.
  // A double holds such a number exactly, and its exponent is the position of that bit.
  Lanes find_rows(Lanes faces, Lanes bits) const {
    const Lanes position = Lanes(Reals(bits | 1 | std::bit_cast<Word>(0x1p52)) - 0x1p52) >> 52;
    return ((faces >> kMaxCandidates) + position - 1023) << std::countr_zero(unsigned(row_words()));
  }

  static Packer having_two(Lanes candidates) {
    return Packer(candidates & (candidates - 1) & kCandidates);
  }

  [[gnu::noinline]] void round(int size) {
    const int count = std::min(heights_[size], kBatch);
    gave_up_ |= size + 2 >= Tally::kSizes || work() > limit_;
    if (gave_up_) {
      heights_[size] = 0;
      return;
    }
    steps_ += count + 8;
    heights_[size] -= count;
    heights_[size] += make_children(stack(size) + heights_[size], count);
    Word* next = stack(size + 1);
    heights_[size + 1] += measure_children(next + heights_[size + 1], count);
    add_batch(fixed_, count, size + 1, tally_);
    while (heights_[size + 1] >= kBatch) round(size + 1);
  }

  // Writes a child of each face to `children_`. Returns how many of the faces stay.
  int make_children(Word* __restrict faces, std::size_t count) {
    const Word* tables = tables_;
    Word* __restrict children = children_;
    Word* staying = faces;
    store(faces + count, Lanes{});
    for (std::size_t first = 0; first < count; first += kLanes) {
      const Lanes candidates = load(faces + first);
      store(rows_ + first, find_rows(candidates, candidates & -candidates));
    }
    for (std::size_t first = 0; first < count; first += kLanes) {
      const Lanes candidates = load(faces + first), rest = candidates & (candidates - 1);
      const Packer stays = having_two(rest);
      LanePair term = load_pairs(tables, rows_ + first);
      store(children + first, rest & term.first);
      store(staying, stays.pack(rest));
      for (int plane = 0; plane < planes(); plane++) {
        if (plane % 2) term = load_pairs(tables + plane + 1, rows_ + first);
        const std::size_t at = (plane + 1) * kCapacity;
        const Lanes own = load(faces + at + first);
        store(children + at + first, join(plane, own, plane % 2 ? term.first : term.second));
        store(staying + at, stays.pack(own));
      }
      staying += stays.count;
    }
    return staying - faces;
  }

  // Notes how many variables each child fixes, and in the upper half how many its last child does.
  // Returns how many children have more to do, and copies those to `next`.
  int measure_children(Word* __restrict next, std::size_t count) {
    const Word *tables = tables_, *children = children_;
    Word* waiting = next;
    for (std::size_t first = 0; first < count; first += kLanes) {
      const Lanes candidates = load(children + first);
      store(rows_ + first, find_rows(candidates, candidates & kCandidates));
    }
    for (std::size_t first = 0; first < count; first += kLanes) {
      const Lanes candidates = load(children + first);
      const Packer waits = having_two(candidates);
      store(waiting, waits.pack(candidates));
      Lanes fixed = {}, last_fixed = Lanes((candidates & kCandidates) == 0) & kAbsent;
      LanePair term = {};
      for (int plane = 0; plane < planes(); plane++) {
        if (plane % 2 == 0) term = load_pairs(tables + plane + 1, rows_ + first);
        const std::size_t at = (plane + 1) * kCapacity;
        const Lanes own = load(children + at + first);
        const Lanes last = join(plane, own, plane % 2 ? term.second : term.first);
        store(waiting + at, waits.pack(own));
        fixed += fixed_in(plane, own);
        last_fixed += fixed_in(plane, last);
      }
      store(fixed_ + first, fixed | last_fixed << 32);
      waiting += waits.count;
    }
    return waiting - next;
  }

  const int planes_;
  const double limit_;
  Tally& tally_;
  Workspace& space_;
  Word *tables_, *children_;
  int used_rows_ = 0, open_sizes_ = 0;
  std::int64_t steps_ = 0;
  bool gave_up_ = false;
  int heights_[Tally::kSizes];
  Word* stacks_[Tally::kSizes];  // Word w of face i is at w * kCapacity + i.
  alignas(64) Word fixed_[kBatch + kLanes];
  alignas(64) Word rows_[kBatch];
};
