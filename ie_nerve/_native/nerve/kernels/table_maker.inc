// Makes the small table of a face's candidates, over as few bits for its free variables as pays.

// `kWords` is the number of words for a face's variables, or 0 if it is known only at run time.
template <int kWords>
class TableMaker {
 public:
  // A term's `variables` are those that it fixes, their values, and how many more it has.
  TableMaker(const Terms& terms, Layout layout, const Word* variables, Subgraph graph,
             Workspace& space)
      : layout_(layout),
        variables_(variables),
        extracts_quickly_(space.extracts_quickly),
        count_bits_(std::bit_width(
            unsigned(*std::max_element(terms.lengths.begin(), terms.lengths.end())))),
        scratch_(space.scratch.reserve(4 * words())) {
    const int sampled = std::min(terms.size, 16);
    double pairs = 1, edges = 1;
    for (int term = 0; term < sampled; term++) {
      pairs += terms.size - 1 - term;
      for (int word = 0; word < graph.words; word++) edges += std::popcount(graph.row(term)[word]);
    }
    // About so many rows have enough faces to pay for their table. The sparser the graph, the more
    // that takes.
    const double sparsity = pairs / edges, rows = 10 * sparsity * __builtin_sqrt(sparsity);
    least_rows_ = std::min(2 + 0.2 * sparsity, 100.0);
    paying_rows_ = std::min(rows, 100.0);
    candidate_parts_ = rows > 45 && terms.size > kPartCandidates ? 2 : 1;
  }

  // With fewer candidates, hardly a child has any.
  int least_rows() const { return least_rows_; }
  int most_rows() const { return candidate_parts_ * kPartCandidates; }
  int rows() const { return rows_; }
  FaceForm form() const { return form_; }
  double work() const {
    return 35 + rows_ * (1.5 + 0.4 * (graph_.words - first_word_) +
                         (form_.count_bits ? 2 : 0.5) * words());
  }

  // Chooses the form, and how many of the last candidates get rows.
  void plan(Subgraph graph, const Word* face, const Word* candidates, int first_word, int count) {
    graph_ = graph;
    face_ = face;
    candidates_ = candidates;
    first_word_ = first_word;
    rows_ = count_ = count;
    list_bits(candidates, first_word, graph.words, listed_);
    int free = 0;
    for (int word = 0; word < words(); word++)
      free += std::popcount(kept()[word] = bits_below(layout_.bits - 64 * word) & ~face[word]);
    form_ = form_for(free, layout_.shared_only);
    // The rows of a sparse graph have few faces each, which must pay for a closer look.
    if (form_.planes > 1 + candidate_parts_) keep_shared_variables();
    if (rows_ <= kPartCandidates) form_.candidate_parts = 1;
  }

  void fill(Half* table) const {
#ifdef IENERVE_HAS_PICKER
    if (!extracts_quickly_) return fill_by_pickers(table);
#endif
    if (form_.count_bits)
      form_.planes <= 2   ? fill_planes<1, true>(table)
      : form_.planes <= 4 ? fill_planes<2, true>(table)
                          : fill_planes<3, true>(table);
    else
      form_.planes <= 2 ? fill_planes<1, false>(table) : fill_planes<2, false>(table);
    with_short_rows(candidates_, first_word_, graph_.words, [&](const auto& shorten) {
      const Subgraph graph = graph_;
      const std::size_t step = form_.row_halves(), high = form_.candidate_parts - 1;
      const int left_out = count_ - rows_;
      Half* entry = table + form_.planes;
      for (const int index : indices()) {
        const Word later = shorten(graph.row(index)) >> left_out;
        entry[high] = later >> kPartCandidates;
        entry[0] = later;  // No face takes on the bit too many.
        entry += step;
      }
    });
  }

 private:
  int words() const { return kWords ? kWords : layout_.words; }
  Word* kept() const { return scratch_; }  // The variables that get bits.
  std::span<const int> indices() const { return {listed_ + count_ - rows_, listed_ + count_}; }

  FaceForm form_for(int bits, bool counts) const {
    const int count_bits = counts ? count_bits_ : 0;
    return {std::max(bits + count_bits + 31, 32) / 32, candidate_parts_, count_bits};
  }

  // A variable needs a bit only if two terms have the same literal. Once the table has enough rows
  // to pay, it takes no more that would cost a plane.
  void keep_shared_variables() {
    Word registers[kWords ? 4 * kWords : 1];
    Word* const twice = kWords ? registers : scratch_;
    Word *const ones = twice + words(), *const zeros = ones + words(),
                *const more = zeros + words();
    std::fill_n(twice, 3 * words(), 0);
    int rows = 0, planes = 1;
    for (; rows < count_; rows++) {
      const Word* const term = variables_ + graph_.terms[listed_[count_ - 1 - rows]];
      int bits = 0;
      for (int word = 0; word < words(); word++) {
        const Word term_ones = term[words() + word], term_zeros = term[word] ^ term_ones;
        const Word again = (ones[word] & term_ones) | (zeros[word] & term_zeros);
        bits += std::popcount(more[word] = twice[word] | (again & ~face_[word]));
        ones[word] |= term_ones;
        zeros[word] |= term_zeros;
      }
      const int needed = form_for(bits, true).planes;
      if (needed > (rows < paying_rows_ ? kMostPlanes : planes)) break;
      planes = needed;
      for (int word = 0; word < words(); word++) twice[word] = more[word];
    }
    for (int word = 0; word < words(); word++) kept()[word] = twice[word];
    rows_ = rows;
    form_ = {planes, candidate_parts_, count_bits_};
  }

  // How many variables a term adds to the face that get no bit.
  Word without_bits(const Word* term, const Word* face, const Word* kept) const {
    Word others = term[2 * words()];
    for (int word = 0; word < words(); word++)
      others += std::popcount(term[word] & ~(face[word] | kept[word]));
    return others;
  }

  // The planes take so many words, the last of which may reach into the row's candidates.
  template <int kPacked, bool kCounts>
  void fill_planes(Half* __restrict entry) const {
    const Word *const kept = this->kept(), *const face = face_, *const variables = variables_,
                      *const terms = graph_.terms;
    const std::size_t step = form_.row_halves();
    const auto push_bits = [](Word* packed, Word bits, int count) {
      for (int at = kPacked - 1; at >= 0; at--) {
        const Word below = at ? packed[at - 1] : 0;
        packed[at] = count == 64 ? below : packed[at] << count | below >> 1 >> (63 - count);
      }
      packed[0] |= bits;
    };
    for (const int index : indices()) {
      const Word* const term = variables + terms[index];
      Word packed[kPacked] = {extract(term[0], kept[0])};
      for (int word = 1; word < words(); word++)
        push_bits(packed, extract(term[word], kept[word]), std::popcount(kept[word]));
      if (kCounts) push_bits(packed, without_bits(term, face, kept), count_bits_ % 64);
      for (int half = 0; half < 2 * kPacked; half++)
        entry[half] = packed[half / 2] >> half % 2 * 32;
      entry += step;
    }
  }

#ifdef IENERVE_HAS_PICKER
  // Where pext is slow, it would take longer than all faces of the table.
  void fill_by_pickers(Half* table) const {
    const std::size_t step = form_.row_halves();
    const Word *terms[2 * kPartCandidates], *rows[2 * kPartCandidates];
    std::fill_n(table, step * rows_, 0);
    for (std::size_t row = 0; const int index : indices()) {
      terms[row] = variables_ + graph_.terms[index];
      rows[row] = graph_.row(index);
      if (form_.count_bits) table[step * row] = without_bits(terms[row], face_, kept());
      row++;
    }
    int variables[32 * kMostPlanes + 8];
    const int* const end = list_bits(kept(), 0, words(), variables);
    const auto into = [step, count = std::size_t(rows_)](Half* parts, const Word** sources) {
      return [=](int part, auto pick) {
        for (std::size_t row = 0; row < count; row++)
          parts[step * row + part] |= pick(sources[row]);
      };
    };
    for_each_picker<32>({variables, end}, form_.count_bits, into(table, terms));
    for_each_picker<kPartCandidates>(indices(), 0, into(table + form_.planes, rows));
  }
#endif

  const Layout layout_;
  const Word* const variables_;
  const bool extracts_quickly_;
  const int count_bits_;
  Word* const scratch_;
  int least_rows_, paying_rows_, candidate_parts_;

  Subgraph graph_;
  const Word *face_, *candidates_;
  int first_word_, count_, rows_;
  FaceForm form_;
  int listed_[2 * kPartCandidates + 8];
};
