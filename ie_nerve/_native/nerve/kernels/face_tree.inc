// The faces of a nerve as a tree, for values that pass from parent to child.
//
// It works on batches of faces of one size, depth first, and no branch depends on a single face.
// A face is its parent, its last term, and a key: a bit for each of that term's shared variables,
// which tells whether the parent had fixed it already.

struct FaceBatch {
  std::size_t count;
  Word *parents, *terms, *keys;
};

class FaceTree {
 public:
  // Needs the result of `find_shared_variables`.
  FaceTree(const Terms& terms, int shared, const TreePlan& plan, Workspace& space)
      : plan_(plan),
        size_(terms.size),
        planes_(std::max(words_for(shared), 1)),
        words_(candidate_words(terms.size)),
        rows_(describe(terms, {shared, planes_, true}, planes_ + words_, false, space)),
        space_(space) {
    for (int term = 0; term + 1 < terms.size; term++) {
      Word* const later = rows_ + term * (planes_ + words_) + planes_;
      space.meter.spend(compatible(terms, terms.term(term, space.cube), term + 1, later));
    }
#ifdef IENERVE_HAS_PICKER
    // A single pext is quicker than a picker.
    if (!space.extracts_quickly || planes_ > 1) set_up_pickers();
#endif
  }

  // Calls `visitor.enter` for each batch before its descendants, and `leave` after them. The
  // parent of the first is the empty face. False if it gave up.
  template <class Visitor>
  bool visit(Visitor& visitor) {
    Level& root = level(0);
    root.count = 1;
    std::fill_n(root.variables, planes_, 0);
    for (int word = 0; word < words_; word++)
      root.candidates[word] = bits_below(std::max(size_ - 64 * word, 0));
    const bool finished = expand(0, visitor);
    space_.meter.spend(work_);
    return finished;
  }

 private:
  // A word of candidates waits until all its bits are drawn, with its place among all bits.
  struct Level : FaceBatch {
    Word *variables, *candidates, *waiting, *places;
    std::size_t height;
  };

  Level& level(int size) {
    Level& faces = levels_[size];
    if (size < open_sizes_) return faces;
    const std::size_t step = plan_.batch + 8;
    faces.parents = space_.stacks[open_sizes_++].aligned(step * (3 + planes_ + 3 * words_));
    faces.terms = faces.parents + step;
    faces.keys = faces.terms + step;
    faces.variables = faces.keys + step;
    faces.candidates = faces.variables + planes_ * step;
    faces.waiting = faces.candidates + words_ * step;
    faces.places = faces.waiting + words_ * step;
    return faces;
  }

  template <class Visitor>
  bool expand(int size, Visitor& visitor) {
    Level& faces = levels_[size];
    for (line_up(faces); faces.height;) {
      if (size + 1 == Tally::kSizes || work_ > plan_.limit) return false;
      Level& children = level(size + 1);
      draw(faces, children);
      work_ += 30 + plan_.face_cost * children.count;
      space_.faces += children.count;
      find_keys(faces, children);
      visitor.enter(size + 1, children);
      find_candidates(faces, children);
      if (!expand(size + 1, visitor)) return false;
      visitor.leave(size + 1, children);
    }
    return true;
  }

  // Appends the words that are not 0 to those that wait.
  static std::size_t keep(Lanes words, Lanes places, Word* waiting, Word* waiting_places) {
    const Packer kept(Lanes(words != 0) >> 1);
    store(waiting, kept.pack(words));
    store(waiting_places, kept.pack(places));
    return kept.count;
  }

  [[gnu::noinline]] void line_up(Level& faces) const {
    const std::size_t count = faces.count * words_;
    Word *candidates = faces.candidates, *waiting = faces.waiting, *places = faces.places;
    store(candidates + count, Lanes{});
    std::size_t height = 0;
    Lanes place = 64 * lane_numbers();
    for (std::size_t first = 0; first < count; first += kLanes, place += 64 * kLanes)
      height += keep(load(candidates + first), place, waiting + height, places + height);
    faces.height = height;
  }

  // Fills a batch with children, in rounds that take one from each word at the top.
  [[gnu::noinline]] void draw(Level& faces, Level& children) const {
    const Word shift = std::countr_zero(64u * words_), last_term = 64 * words_ - 1;
    const std::size_t batch = plan_.batch;
    std::size_t count = 0, height = faces.height;
    while (height && 8 * count < 7 * batch) {
      const std::size_t taken = std::min(height, batch - count);
      height -= taken;
      Word *waiting = faces.waiting + height, *places = faces.places + height;
      Word *parents = children.parents + count, *terms = children.terms + count;
      std::size_t staying = 0;
      for (std::size_t first = 0; first < taken; first += kLanes) {
        const Lanes present = Lanes(SignedLanes(lane_numbers()) < std::int64_t(taken - first));
        const Lanes bits = load(waiting + first) & present, place = load(places + first);
        const Lanes drawn = place + popcounts((bits - 1) & ~bits);
        store(parents + first, drawn >> shift);
        store(terms + first, drawn & last_term);
        staying += keep(bits & (bits - 1), place, waiting + staying, places + staying);
      }
      count += taken;
      height += staying;
    }
    faces.height = height;
    children.count = count;
  }

#ifdef IENERVE_HAS_PICKER
  // Each term gets a picker for every two planes, unless one has too many shared variables.
  void set_up_pickers() {
    const int pairs = (planes_ + 1) / 2, words = size_ * pairs * sizeof(Picker) / sizeof(Word);
    Word* storage = space_.pickers.aligned(words);
    std::fill_n(storage, words, 0);
    Picker* pickers = reinterpret_cast<Picker*>(storage);
    for (int term = 0; term < size_; term++)
      for (int plane = 0, place = 0; plane < planes_; plane++)
        for (Word bits = rows_[term * (planes_ + words_) + plane]; bits; bits &= bits - 1) {
          if (place == Picker::kBits) return;
          pickers[term * pairs + plane / 2].set(place++, plane % 2 * 64 + std::countr_zero(bits));
        }
    pickers_ = pickers;
  }

  // With an odd number of planes it reads a word too many, of which it picks nothing.
  template <int kPlanes>
  [[gnu::noinline]] void pick_keys(const Level& faces, const Level& children) const {
    const std::size_t planes = kPlanes ? kPlanes : planes_, stride = planes + words_;
    const std::size_t pairs = (planes + 1) / 2;
    const Word *rows = rows_, *inherited = faces.variables;
    const Picker* pickers = pickers_;
    const auto [count, parents, terms, keys] = FaceBatch(children);
    Word* __restrict own = children.variables;
    for (std::size_t face = 0; face < count; face++, own += planes) {
      const Word *parent = inherited + parents[face] * planes, *term = rows + terms[face] * stride;
      Picker::Picked picked = {};
      for (std::size_t pair = 0; pair < pairs; pair++)
        picked |= pickers[terms[face] * pairs + pair].pick(parent + 2 * pair);
      for (std::size_t plane = 0; plane < planes; plane++) own[plane] = parent[plane] | term[plane];
      keys[face] = Picker::as_bits(picked);
    }
  }

  const Picker* pickers_ = nullptr;
#endif

  void find_keys(const Level& faces, const Level& children) const {
#ifdef IENERVE_HAS_PICKER
    if (pickers_) {
      if (planes_ == 1) return pick_keys<1>(faces, children);
      if (planes_ == 2) return pick_keys<2>(faces, children);
      if (planes_ == 3) return pick_keys<3>(faces, children);
      if (planes_ == 4) return pick_keys<4>(faces, children);
      return pick_keys<0>(faces, children);
    }
#endif
    if (planes_ == 1) return find_keys<1>(faces, children);
    if (planes_ == 2) return find_keys<2>(faces, children);
    if (planes_ == 3) return find_keys<3>(faces, children);
    if (planes_ == 4) return find_keys<4>(faces, children);
    find_keys<0>(faces, children);
  }

  template <int kPlanes>
  [[gnu::noinline]] void find_keys(const Level& faces, const Level& children) const {
    const std::size_t planes = kPlanes ? kPlanes : planes_, stride = planes + words_;
    const Word *rows = rows_, *inherited = faces.variables;
    const auto [count, parents, terms, keys] = FaceBatch(children);
    Word* own = children.variables;
    for (std::size_t face = 0; face < count; face++, own += planes) {
      const Word *parent = inherited + parents[face] * planes, *term = rows + terms[face] * stride;
      Word key = 0;
      for (std::size_t plane = planes; plane--;) {
        const Word before = parent[plane], added = term[plane];
        key = key << std::popcount(added) % 64 | extract(before, added);
        own[plane] = before | added;
      }
      keys[face] = key;
    }
  }

  void find_candidates(const Level& faces, const Level& children) const {
    if (words_ == 1) return find_candidates<1>(faces, children);
    if (words_ == 2) return find_candidates<2>(faces, children);
    if (words_ == 4) return find_candidates<4>(faces, children);
    find_candidates<words_for(kMaxTreeTerms)>(faces, children);
  }

  template <int kWords>
  [[gnu::noinline]] void find_candidates(const Level& faces, const Level& children) const {
    const std::size_t stride = planes_ + kWords;
    const Word *rows = rows_ + planes_, *inherited = faces.candidates;
    const auto [count, parents, terms, keys] = FaceBatch(children);
    Word* own = children.candidates;
    for (std::size_t face = 0; face < count; face++, own += kWords) {
      const Word *parent = inherited + parents[face] * kWords, *term = rows + terms[face] * stride;
      Word both[kWords];
      for (int word = 0; word < kWords; word++) both[word] = parent[word] & term[word];
      std::memcpy(own, both, sizeof both);
    }
  }

  const TreePlan plan_;
  const int size_, planes_, words_;
  Word* const rows_;
  Workspace& space_;
  Level levels_[Tally::kSizes];
  int open_sizes_ = 0;
  double work_ = 0;
};
