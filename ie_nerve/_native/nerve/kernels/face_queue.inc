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
        tables_(space.tables.aligned(kTableRows * form.row_halves())),
        children_(space.children.aligned(form.parts() * kCapacity)) {}

  // Room for `rows` terms.
  Half* new_table(int rows) {
    if (used_rows_ + rows > kTableRows) finish();
    return tables_ + used_rows_ * form_.row_halves();
  }

  // Counts the descendants of a face of `size` terms whose candidates are the rows of the new
  // table, other than the child of the last row. None of its `fixed` variables has a bit.
  void push(int size, int fixed, int rows) {
    Half* part = stack(size) + heights_[size]++;
    for (int plane = 0; plane < form_.planes; plane++, part += kCapacity) *part = 0;
    part[kCapacity] = bits_below(rows) >> kPartCandidates;
    part[0] = bits_below(std::min(rows, kPartCandidates));
    part[form_.candidate_parts * kCapacity] = Half(used_rows_) << kTableShift | fixed;
    used_rows_ += rows;
    while (heights_[size] >= kBatch) round(size);
  }

  [[gnu::noinline]] void finish() {
    for (int size = 0; size < open_sizes_; size++)
      while (heights_[size]) round(size);
    used_rows_ = 0;
  }

 private:
  static constexpr int kTableRows = 2048;
  static_assert(kTableRows <= 1 << (32 - kTableShift));

  struct Steps {
    decltype(&FaceStep<1, 1, false>::make_children) make_children;
    decltype(&FaceStep<1, 1, false>::measure_children) measure_children;
  };

  template <int kPlanes = 1>
  static Steps steps_for(FaceForm form) {
    if constexpr (kPlanes < kMostPlanes)
      if (form.planes > kPlanes) return steps_for<kPlanes + 1>(form);
    const auto of = []<class Step>(Step) {
      return Steps{Step::make_children, Step::measure_children};
    };
    if (form.candidate_parts == 1)
      return form.count_bits ? of(FaceStep<kPlanes, 1, true>()) : of(FaceStep<kPlanes, 1, false>());
    return form.count_bits ? of(FaceStep<kPlanes, 2, true>()) : of(FaceStep<kPlanes, 2, false>());
  }

  Half* stack(int size) {
    for (; open_sizes_ <= size; open_sizes_++) {
      heights_[open_sizes_] = 0;
      stacks_[open_sizes_] = space_.stacks[open_sizes_].aligned(form_.parts() * kCapacity);
    }
    return stacks_[size];
  }

  [[gnu::noinline]] void round(int size) {
    const int count = std::min(heights_[size], kBatch);
    if (!effort_.goes_on(size)) {
      heights_[size] = 0;
      return;
    }
    effort_.add(60 + (0.4 + 0.45 * form_.parts()) * count);
    heights_[size] -= count;
    Half* const faces = stack(size) + heights_[size];
    heights_[size] += steps_.make_children(tables_, form_.count_bits, faces, count, children_);
    Half* const next = stack(size + 1);
    FixedBatch& fixed = tally_.batch();
    heights_[size + 1] += steps_.measure_children(tables_, form_.count_bits, children_, count,
                                                  next + heights_[size + 1], fixed);
    tally_.add(count, size + 1);
    while (heights_[size + 1] >= kBatch) round(size + 1);
  }

  const FaceForm form_;
  const Steps steps_;
  BatchTally& tally_;
  Effort& effort_;
  QueueSpace& space_;
  Half *const tables_, *const children_;
  int used_rows_ = 0, open_sizes_ = 0;
  int heights_[Tally::kSizes];
  Half* stacks_[Tally::kSizes];
};
