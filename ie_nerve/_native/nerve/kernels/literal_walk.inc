// The walk for marginals without weights, which adds the literals of every face to SlicedSums.
//
// It goes depth first until a face's candidates fit a word. If they then have many faces, those are
// made in batches of one size, where no branch depends on a single face.

template <int kBlocks>
class LiteralWalk {
 public:
  static TermsLeft run_new(const Terms& terms, WalkWork work, SumsByLiteral& sums,
                           Workspace& space) {
    return LiteralWalk(work, sums, space).run(terms, sums);
  }

 private:
  static constexpr int kLeastBatched = 8;  // Candidates.
  static constexpr unsigned kFaces = 128;

  // Faces of one size.
  struct Batch {
    const Word* rows;
    int free[kFaces];
    struct {
      Word candidates, face;
    } ring[kFaces];  // Those that have candidates left.
  };

  LiteralWalk(WalkWork work, SumsByLiteral& sums, Workspace& space)
      : sliced_(sums, space), effort_(work, space.meter), space_(space) {}

  TermsLeft run(const Terms& terms, SumsByLiteral& sums) {
    const std::size_t term_words = row_words() + SumsByLiteral::kBlockWords;
    Word* const rows = space_.rows.aligned(term_words * terms.size);
    std::fill_n(rows, term_words * terms.size, 0);
    for (int term = 0; term < terms.size; term++) {
      Word* const row = rows + term * term_words;
      row[row_words()] = sums.describe(terms, term, row);
    }
    rows_ = rows;
    batch_rows_ = space_.scratch.aligned(Tally::kSizes * kFaces * row_words());
    const Subgraph graph = whole_graph(terms, term_words, space_);
    stride_ = row_words() + (graph.words + 3) / 4 * 4;
    Word* const empty_face = space_.path.aligned(stride_ * Tally::kSizes);
    std::fill_n(empty_face, row_words(), 0);
    empty_face[0] = bit_at(SumsByLiteral::kInEveryFace);
    sliced_.add(terms.variables, blocks_of(empty_face), 0);
    Word* const candidates = empty_face + row_words();
    int left = std::max(terms.size - 64, 0);
    set_range(candidates, left, terms.size);
    descend(graph, empty_face, 0, terms.variables, terms.size - left, left / 64);
    set_range(candidates, 0, terms.size);
    for (; left && !effort_.is_enough(); left--)
      visit_child(graph, empty_face, 0, terms.variables, left - 1);
    if (!effort_.finish()) return std::nullopt;
    space_.meter.spend(sliced_.finish(sums) + terms.size * row_words());
    return left;
  }

  std::size_t row_words() const { return SumsByLiteral::kBlockWords * sliced_.blocks(); }

  // Writes the child's row, and returns how many more variables it fixes.
  [[gnu::always_inline]] int join(const Word* face, const Word* term, Word* child) const {
    int added = term[row_words()];
    if constexpr (kLanes <= SumsByLiteral::kBlockWords && kLanes > 1 &&
                  (kBlocks == 0 || kBlocks > 2)) {
      Lanes counts = {};
      for (std::size_t word = 0; word < row_words(); word += kLanes)
        counts += popcounts(load(term + word) & ~load(face + word));
      for (int lane = 0; lane < kLanes; lane++) added += counts[lane];
    } else {
      for (std::size_t word = 0; word < row_words(); word++)
        added += std::popcount(term[word] & ~face[word]);
    }
    for (int block = 0; block < sliced_.blocks(); block++)
      blocks_of(child)[block] = blocks_of(face)[block] | blocks_of(term)[block];
    return added;
  }
  static Block* blocks_of(Word* row) { return reinterpret_cast<Block*>(row); }
  static const Block* blocks_of(const Word* row) { return reinterpret_cast<const Block*>(row); }
  static Word flip_of(int size) { return -Word(size % 2); }

  // Adds the child for a candidate, and its descendants.
  [[gnu::always_inline]] void visit_child(Subgraph graph, Word* face, int size, int free,
                                          unsigned index) {
    Word *const candidates = face + row_words(), *const child = face + stride_;
    const int word = index / 64;
    const int own = free - join(face, rows_ + graph.terms[index], child);
    sliced_.add(own, blocks_of(child), flip_of(size + 1));
    int later = 0;
    for (int at = word; at < graph.words; at++)
      later += std::popcount(child[row_words() + at] = candidates[at] & graph.row(index)[at]);
    effort_.add(literal_face_cost(sliced_.blocks()) + 8 + graph.words - word);
    space_.faces++;
    if (later) descend(graph, child, size + 1, own, later, word);
  }

  // Adds the descendants of a face of `size` terms, with `count` candidates from `word` on.
  [[gnu::noinline]] void descend(Subgraph graph, Word* face, int size, int free, int count,
                                 int word) {
    if (!effort_.goes_on(size)) return;
    Word* const candidates = face + row_words();
    if (count >= kLeastBatched && 2 * words_for(count) <= graph.words - word)
      graph = renumber(graph, candidates, count, std::exchange(word, 0), space_.stacks[size],
                       space_, effort_);
    for (; count; count--) {
      while (!candidates[word]) word++;
      if (count >= kLeastBatched && word + 1 == graph.words) {
        short_ = {graph.row(64 * word) + word, graph.terms + 64 * word, graph.words};
        Batch root;
        root.rows = face;
        root.ring[0] = {candidates[word], 0};
        root.free[0] = free;
        return expand(root, 1, size);
      }
      const int index = 64 * word + std::countr_zero(candidates[word]);
      candidates[word] &= candidates[word] - 1;
      visit_child(graph, face, size, free, index);
    }
  }

  // Adds the descendants of the faces in the ring up to `end`. They take turns to make a child.
  // Adding those is a loop of its own, since a store to a computed place holds up later loads.
  [[gnu::noinline]] void expand(Batch& faces, unsigned end, int size) {
    Batch children;
    Word* const __restrict rows = batch_rows_ + size * kFaces * row_words();
    children.rows = rows;
    const Word *const parent_rows = faces.rows, *const terms = rows_;
    const Subgraph graph = short_;
    for (unsigned next = 0; next != end && effort_.goes_on(size);) {
      unsigned made = 0, open = 0;
      for (; made < kFaces && next != end; made++) {
        const auto [candidates, parent] = faces.ring[next++ % kFaces];
        const Word index = __builtin_ctzll(candidates), rest = candidates & (candidates - 1);
        faces.ring[end % kFaces] = {rest, parent};
        end += rest != 0;
        const Word later = rest & *graph.row(index);
        children.ring[open] = {later, made};
        open += later != 0;
        children.free[made] =
            faces.free[parent] - join(parent_rows + parent * row_words(),
                                      terms + graph.terms[index], rows + made * row_words());
      }
      sliced_.add_all({children.free, made}, blocks_of(rows), flip_of(size + 1));
      effort_.add(30 + literal_face_cost(sliced_.blocks()) * made);
      space_.faces += made;
      if (open) expand(children, open, size + 1);
    }
  }

  SlicedSums<kBlocks> sliced_;
  Effort effort_;
  Workspace& space_;
  const Word* rows_;
  Word* batch_rows_;
  std::size_t stride_;  // Of the faces on the path, each a row and then its candidates.
  Subgraph short_;      // The word that the batches' candidates lie in.
};

TermsLeft literal_walk(const Terms& terms, WalkWork work, SumsByLiteral& sums, Workspace& space) {
  space.meter.spend(sums.start(terms));
  constexpr std::array kRuns = {LiteralWalk<0>::run_new, LiteralWalk<1>::run_new,
                                LiteralWalk<2>::run_new, LiteralWalk<3>::run_new,
                                LiteralWalk<4>::run_new, LiteralWalk<5>::run_new,
                                LiteralWalk<6>::run_new};
  return kRuns[sums.blocks() < int(kRuns.size()) ? sums.blocks() : 0](terms, work, sums, space);
}
