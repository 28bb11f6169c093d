// The walk over all faces of a nerve.
//
// A face's candidates are the terms after all of its own that clash with none of them. So a child
// costs an AND for its candidates, an OR for its variables and a population count. Faces with many
// candidates are few, and are walked depth first. Once a face has few, they and their free
// variables are renumbered into a small table, and the face goes to the queue for tables of that
// form.

// `kWords` is the number of words for a face's variables, or 0 if it is known only at run time.
template <int kWords>
class Walk {
 public:
  static TermsLeft run_new(const Terms& terms, Layout layout, WalkWork work, Tally& tally,
                           Workspace& space) {
    return Walk(terms, layout, work, tally, space).run(terms.size);
  }

 private:
  // A walk of no more faces is over sooner than a queue is set up.
  static constexpr int kFirstFaces = 100;

  Walk(const Terms& terms, Layout layout, WalkWork work, Tally& tally, Workspace& space)
      : words_(layout.words),
        stride_(words() + words_for(terms.size)),
        variables_(describe(terms, layout, 2 * words() + 1, true, space)),
        whole_(whole_graph(terms, 2 * words() + 1, space)),
        maker_(terms, layout, variables_, whole_, space),
        effort_(work, space.meter),
        tally_(tally),
        batch_tally_(tally),
        space_(space) {}

  TermsLeft run(int terms) {
    Word* const empty_face = space_.path.reserve(stride_ * Tally::kSizes);
    std::fill_n(empty_face, words(), 0);
    Word* const candidates = empty_face + words();
    int left = std::max(terms - maker_.most_rows(), 0);
    set_range(candidates, left, terms);
    tally_.add_face(0, 0);
    descend(whole_, empty_face, 0, 0, terms - left, left / 64);
    set_range(candidates, 0, terms);
    for (; left && !effort_.is_enough(); left--) visit_child(whole_, empty_face, 0, 0, left - 1);
    for (std::optional<FaceQueue>& queue : queues_)
      if (queue) queue->finish();
    space_.faces += faces_ + batch_tally_.faces();
    return effort_.finish() ? TermsLeft(left) : std::nullopt;
  }

  int words() const { return kWords ? kWords : words_; }

  // Counts the child for `term`, and returns how many variables it fixes.
  int add_child(const Word* face, int size, int fixed, const Word* term) {
    fixed += term[2 * words()];
    for (int word = 0; word < words(); word++) fixed += std::popcount(term[word] & ~face[word]);
    tally_.add_face(size + 1, fixed);
    faces_++;
    return fixed;
  }

  // Counts the child for a candidate, and its descendants.
  [[gnu::always_inline]] void visit_child(Subgraph graph, Word* face, int size, int fixed,
                                          unsigned index) {
    const Word* const term = variables_ + graph.terms[index];
    const int own = add_child(face, size, fixed, term), word = index / 64;
    Word* const child = face + stride_;
    for (int at = 0; at < words(); at++) child[at] = face[at] | term[at];
    int later = 0;
    for (int at = word; at < graph.words; at++)
      later += std::popcount(child[words() + at] = face[words() + at] & graph.row(index)[at]);
    effort_.add(10 + words() + 0.5 * (graph.words - word));
    if (later) descend(graph, child, size + 1, own, later, word);
  }

  // Counts the descendants of a face of `size` terms, with `count` candidates from `word` on. The
  // face is its variables and then its candidates, and its child comes after it.
  [[gnu::noinline]] void descend(Subgraph graph, Word* face, int size, int fixed, int count,
                                 int word) {
    if (!effort_.goes_on(size)) return;
    Word* const candidates = face + words();
    if (pays_to_renumber(count, graph.words - word))
      graph = renumber(graph, candidates, count, std::exchange(word, 0), space_.stacks[size],
                       space_, effort_);
    const auto take_first = [&] {
      while (!candidates[word]) word++;
      const int index = 64 * word + std::countr_zero(candidates[word]);
      candidates[word] &= candidates[word] - 1;
      visit_child(graph, face, size, fixed, index);
    };
    for (; count > maker_.most_rows(); count--) take_first();
    for (count -= enqueue(graph, face, size, fixed, count, word); count; count--) take_first();
  }

  // Makes a table of some last candidates, and returns how many.
  int enqueue(Subgraph graph, const Word* face, int size, int fixed, int count, int word) {
    if (count < maker_.least_rows() || faces_ < kFirstFaces || tally_.variables() >> kTableShift)
      return 0;
    maker_.plan(graph, face, face + words(), word, count);
    if (maker_.rows() < 2) return 0;
    const FaceForm form = maker_.form();
    const int kind = 4 * (form.planes - 1) + 2 * (form.candidate_parts - 1) + (form.count_bits > 0);
    std::optional<FaceQueue>& queue = queues_[kind];
    if (!queue) queue.emplace(form, batch_tally_, effort_, space_.queues[kind]);
    maker_.fill(queue->new_table(maker_.rows()));
    queue->push(size, fixed, maker_.rows());
    effort_.add(maker_.work());
    return maker_.rows();
  }

  const int words_;
  const std::size_t stride_;  // Of the faces on the path.
  const Word* const variables_;
  const Subgraph whole_;
  TableMaker<kWords> maker_;
  Effort effort_;
  Tally& tally_;
  BatchTally batch_tally_;
  Workspace& space_;
  std::optional<FaceQueue> queues_[4 * kMostPlanes];
  static_assert(4 * kMostPlanes == std::tuple_size_v<decltype(Workspace::queues)>);
  std::int64_t faces_ = 0;  // That no queue has counted.
};

TermsLeft walk(const Terms& terms, WalkWork work, Tally& tally, Workspace& space) {
  tally.clear(terms.variables);
  const Layout layout = choose_layout(terms, space);
  constexpr std::array kRuns = {Walk<0>::run_new, Walk<1>::run_new, Walk<2>::run_new,
                                Walk<3>::run_new, Walk<4>::run_new, Walk<5>::run_new,
                                Walk<6>::run_new};
  const auto run = kRuns[layout.words < int(kRuns.size()) ? layout.words : 0];
  return run(terms, layout, work, tally, space);
}
