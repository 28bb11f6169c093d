// The faces that have few candidates left, and all their descendants.
//
// Most faces have no more than two children, so a depth-first walk spends its time on mispredicted
// branches. Here faces of one form wait in one stack for each size, until there is a batch of them.

constexpr int kMostPlanes = 6;

class FaceQueue {
 public:
  FaceQueue(FaceForm form, BatchTally& tally, Effort& effort, QueueSpace& space)
      : form_(form),
        steps_(steps_for(form)),
        tally_(tally),
        effort_(effort),
        space_(space),
        tables_(make_tables(space.tables, form.row_halves())),
        children_(space.children.aligned(form.parts() * kCapacity)) {}

  // Room for `rows` terms.
  Half* new_table(int rows) {
    if (used_rows_ + rows > kTableRows) finish();
    return tables_ + used_rows_ * form_.row_halves();
  }

  // Counts the descendants of a face of `size` terms whose candidates are the rows of the new
  // table. None of its `fixed` variables has a bit.
  void push(int size, int fixed, int rows) {
    Level& children = level(size + 1);
    if (children.seeded + rows > kBatch) measure_seeds(size + 1);
    steps_.make_seeds(tables_, form_.count_bits, Half(used_rows_) << kTableShift | fixed, rows,
                      children.seeds + children.seeded);
    children.seeded += rows;
    used_rows_ += rows;
  }

  [[gnu::noinline]] void finish() {
    for (int size = 1; size < open_sizes_; size++) {
      if (levels_[size].seeded) measure_seeds(size);
      while (levels_[size].height) round(size);
    }
    used_rows_ = 0;
  }

 private:
  static constexpr int kTableRows = 2048;
  static_assert(kTableRows <= 1 << (32 - kTableShift));

  // The faces of one size. Seeds come straight from the rows of a table, and are not yet counted.
  // The faces on the stack are, and wait for their steps.
  struct Level {
    Half *seeds, *stack;
    int seeded, height;
  };

  struct Steps {
    decltype(&FaceStep<1, 1, false>::make_seeds) make_seeds;
    decltype(&FaceStep<1, 1, false>::make_children) make_children;
    decltype(&FaceStep<1, 1, false>::measure_children) measure_children;
  };

  template <int kPlanes = 1>
  static Steps steps_for(FaceForm form) {
    if constexpr (kPlanes < kMostPlanes)
      if (form.planes > kPlanes) return steps_for<kPlanes + 1>(form);
    const auto of = []<class Step>(Step) {
      return Steps{Step::make_seeds, Step::make_children, Step::measure_children};
    };
    if (form.candidate_parts == 1)
      return form.count_bits ? of(FaceStep<kPlanes, 1, true>()) : of(FaceStep<kPlanes, 1, false>());
    return form.count_bits ? of(FaceStep<kPlanes, 2, true>()) : of(FaceStep<kPlanes, 2, false>());
  }

  // The steps read some rows before and after the tables, for lanes that hold no face.
  static Half* make_tables(Buffer<Half>& storage, int row_halves) {
    return storage.aligned((kBias + kTableRows + kHalves) * row_halves) + kBias * row_halves;
  }

  Level& level(int size) {
    for (const int halves = form_.parts() * kCapacity; open_sizes_ <= size; open_sizes_++) {
      Half* const storage = space_.stacks[open_sizes_].aligned(2 * halves);
      levels_[open_sizes_] = {storage, storage + halves, 0, 0};
    }
    return levels_[size];
  }

  [[gnu::noinline]] void measure_seeds(int size) {
    const int count = std::exchange(levels_[size].seeded, 0);
    effort_.add(40 + (0.3 + 0.3 * form_.parts()) * count);
    measure(levels_[size].seeds, count, size);
  }

  [[gnu::noinline]] void round(int size) {
    Level& faces = levels_[size];
    const int count = std::min(faces.height, kBatch);
    if (!effort_.goes_on(size)) {
      faces.height = 0;
      return;
    }
    effort_.add(60 + (0.4 + 0.45 * form_.parts()) * count);
    faces.height -= count;
    faces.height += steps_.make_children(tables_, form_.count_bits, faces.stack + faces.height,
                                         count, children_);
    measure(children_, count, size + 1);
  }

  void measure(const Half* children, int count, int size) {
    Level& faces = level(size);
    faces.height += steps_.measure_children(tables_, form_.count_bits, children, count,
                                            faces.stack + faces.height, tally_.batch());
    tally_.add(count, size);
    while (faces.height >= kBatch) round(size);
  }

  const FaceForm form_;
  const Steps steps_;
  BatchTally& tally_;
  Effort& effort_;
  QueueSpace& space_;
  Half *const tables_, *const children_;
  int used_rows_ = 0, open_sizes_ = 1;
  Level levels_[Tally::kSizes];
};
