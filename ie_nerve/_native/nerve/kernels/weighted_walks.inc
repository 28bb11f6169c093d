// The sums over a tree of weighted faces: rounded or exact, in all or by literal.

// Keeps what is needed to bound the error: see RoundedSums.
class RoundedSum {
 public:
  RoundedSum(FaceWeights<RoundedField>& faces, RoundedSums& sums) : faces_(faces), sums_(sums) {}

  void enter(int size, const FaceBatch& batch) {
    constexpr int kWays = 8, kVectors = kWays / kLanes;
    static_assert(kMaxTreeBatch / kWays + kWays <= RoundedSums::kBatchRoundings);
    faces_.weigh(size, batch);
    double* weights = faces_.weights(size);
    std::fill_n(weights + batch.count, kWays, 0);
    Reals sums[kVectors] = {}, magnitudes[kVectors] = {};
    for (std::size_t first = 0; first < batch.count; first += kWays)
      for (int i = 0; i < kVectors; i++) {
        const Reals weight = ResidueField::read(weights + first, i);
        sums[i] += weight;
        magnitudes[i] += Reals(Lanes(weight) & bits_below(63));
      }
    double sum = 0, magnitude = 0;
    for (int way = 0; way < kWays; way++) {
      sum += sums[way / kLanes][way % kLanes];
      magnitude += magnitudes[way / kLanes][way % kLanes];
    }
    sums_.add(size, sum, magnitude);
  }
  void leave(int, const FaceBatch&) {}

 private:
  FaceWeights<RoundedField>& faces_;
  RoundedSums& sums_;
};

// Adds every face to `total`.
class ExactSum {
 public:
  ExactSum(FaceWeights<ResidueField>& faces, const ResidueField& field, double* total)
      : faces_(faces), field_(field), total_(total) {}

  void enter(int size, const FaceBatch& batch) {
    constexpr std::size_t kExactTerms = 8;  // So many residues add up to less than 2^53.
    faces_.weigh(size, batch);
    const ResidueField field = field_;
    const std::size_t width = field.width();
    Reals* weights = faces_.weights(size);
    std::fill_n(weights + batch.count * width, kExactTerms * width, Reals{});
    for (std::size_t first = 0; first < batch.count; first += kExactTerms)
      for (std::size_t part = 0; part < width; part++) {
        Reals sum = {};
        for (std::size_t i = first; i < first + kExactTerms; i++) sum += weights[i * width + part];
        field.write(total_, part, field.reduce(field.read(total_, part) + sum, part));
      }
  }
  void leave(int, const FaceBatch&) {}

 private:
  FaceWeights<ResidueField>& faces_;
  const ResidueField field_;
  double* const total_;
};

// A literal is in all descendants of the face that adds it. So the sum of each subtree goes to
// the table entries that its root was multiplied by, and from those to their literals.
// `whole` weighs the faces, and adds them all up.
template <class Field, class WholeSum>
class LiteralSums {
  using Value = typename Field::Value;

 public:
  LiteralSums(FaceWeights<Field>& faces, WholeSum& whole, const Field& field, const TreePlan& plan,
              Workspace& space)
      : faces_(faces), whole_(whole), field_(field), plan_(plan), space_(space) {
    entries_ = faces.allocate(space.factor_sums, faces.entries());
    std::fill_n(entries_, faces.entries() * field.width(), Value{});
    start_subtrees(0, 1);
  }

  void enter(int size, const FaceBatch& batch) {
    whole_.enter(size, batch);
    start_subtrees(size, batch.count);
  }

  [[gnu::noinline]] void leave(int size, const FaceBatch& batch) {
    const Field field = field_;
    const std::size_t width = field.width(), bits = plan_.chunk_bits, chunks = plan_.chunks;
    const auto [count, parents, terms, keys] = batch;
    Value *own = subtrees_[size], *inherited = subtrees_[size - 1], *entries = entries_;
    for (std::size_t face = 0; face < count; face++, own += width) {
      field.add(inherited + parents[face] * width, own);
      for (Word chunk = 0, key = keys[face]; chunk < chunks; chunk++, key >>= bits)
        field.add(
            entries + ((terms[face] * chunks + chunk) << bits | (key & bits_below(bits))) * width,
            own);
    }
  }

  // Folds each table in half for each of its literals, from the last to the first.
  void hand_out(int term, double* by_literal, std::size_t stride) {
    const std::size_t width = field_.width();
    double* sums[kMaxKeyBits];
    int count = 0;
    faces_.for_each_literal(term, [&](int variable, bool value, int place) {
      if (place >= 0) sums[count++] = by_literal + (2 * std::size_t(variable) + value) * stride;
    });
    for (int place = count; place--;) {
      Value* entries = entries_ + faces_.table(term, place / plan_.chunk_bits) * width;
      const std::size_t half = width << place % plan_.chunk_bits;
      for (std::size_t at = 0; at < half; at += width) {
        field_.add(sums[place], entries + at);
        field_.add(entries + at, entries + half + at);
      }
    }
    const Value* all = entries_ + faces_.table(term, 0) * width;
    faces_.for_each_literal(term, [&](int variable, bool value, int place) {
      if (place < 0) field_.add(by_literal + (2 * std::size_t(variable) + value) * stride, all);
    });
  }

 private:
  void start_subtrees(int size, std::size_t count) {
    subtrees_[size] = faces_.allocate(space_.subtrees[size], plan_.batch);
    std::copy_n(faces_.weights(size), count * field_.width(), subtrees_[size]);
  }

  FaceWeights<Field>& faces_;
  WholeSum& whole_;
  const Field field_;
  const TreePlan plan_;
  Workspace& space_;
  Value *entries_, *subtrees_[Tally::kSizes];
};

template <class Field, class WholeSum>
bool visit_faces(const Terms& terms, FaceTree& tree, FaceWeights<Field>& faces, WholeSum whole,
                 const Field& field, const TreePlan& plan, double* by_literal, std::size_t stride,
                 Workspace& space) {
  if (!by_literal) return tree.visit(whole);
  LiteralSums sums(faces, whole, field, plan, space);
  if (!tree.visit(sums)) return false;
  for (int term = 0; term < terms.size; term++) sums.hand_out(term, by_literal, stride);
  return true;
}

bool rounded_walk(const Terms& terms, const TreePlan& plan, const double* shares, RoundedSums& sums,
                  double* by_literal, Workspace& space) {
  const RoundedField field(shares);
  FaceTree tree(terms, find_shared_variables(terms, space), plan, space);
  FaceWeights faces(terms, field, plan, space);
  *faces.weights(0) = 1;
  return visit_faces(terms, tree, faces, RoundedSum(faces, sums), field, plan, by_literal, 1,
                     space);
}

bool exact_walk(const Terms& terms, const TreePlan& plan, const Residues& residues, double* number,
                double* by_literal, Workspace& space) {
  const ResidueField field(residues, plan.lanes);
  FaceTree tree(terms, find_shared_variables(terms, space), plan, space);
  FaceWeights faces(terms, field, plan, space);
  for (std::size_t part = 0; part < field.width(); part++)
    faces.weights(0)[part] = field.read(number, part);
  return visit_faces(terms, tree, faces, ExactSum(faces, field, number), field, plan, by_literal,
                     residues.stride(), space);
}
