// The weights of a tree's faces, as shares of all assignments and with their signs.
//
// A face weighs what its parent does, times the shares of the literals that its last term adds.
// Its key is cut into chunks, and each chunk of each term has a table of these products.

template <class Field>
class FaceWeights {
 public:
  using Value = typename Field::Value;

  // Needs the result of `find_shared_variables`.
  FaceWeights(const Terms& terms, const Field& field, const TreePlan& plan, Workspace& space)
      : terms_(terms), field_(field), plan_(plan), space_(space) {
    tables_ = allocate(space.factors, entries());
    for (int term = 0; term < terms.size; term++) fill_tables(term);
    space.meter.spend(plan.term_cost * terms.size);
  }

  Value* allocate(Buffer<double>& buffer, std::size_t numbers) const {
    const std::size_t doubles = numbers * field_.width() * (sizeof(Value) / sizeof(double));
    return reinterpret_cast<Value*>(buffer.aligned(doubles));
  }

  std::size_t entries() const { return table(terms_.size, 0); }
  std::size_t table(std::size_t term, int chunk) const {
    return (term * plan_.chunks + chunk) << plan_.chunk_bits;
  }

  // Of the present batch of faces of that size.
  Value* weights(int size) {
    for (; open_sizes_ <= size; open_sizes_++)
      weights_[open_sizes_] = allocate(space_.weights[open_sizes_], plan_.batch + 8);
    return weights_[size];
  }

  void weigh(int size, const FaceBatch& faces) {
    if (plan_.chunks == 1) return weigh<1>(size, faces);
    if (plan_.chunks == 2) return weigh<2>(size, faces);
    if (plan_.chunks == 3) return weigh<3>(size, faces);
    if (plan_.chunks == 4) return weigh<4>(size, faces);
    weigh<0>(size, faces);
  }

  // Calls `visit(variable, value, place)`, with the literal's place in the key or else -1.
  template <class Visit>
  void for_each_literal(int term, Visit visit) const {
    for (int word = 0, place = 0; word < terms_.words(); word++) {
      const Word values = terms_.value(word)[term], shared = space_.shared.data()[word];
      for (Word bits = terms_.fixed(word)[term]; bits; bits &= bits - 1) {
        const int bit = std::countr_zero(bits);
        visit(terms_.names[64 * word + bit], values >> bit & 1, shared >> bit & 1 ? place++ : -1);
      }
    }
  }

 private:
  // The first table also holds the sign, and the literals that no other term has.
  void fill_tables(int term) {
    const Field field = field_;
    const std::size_t width = field.width(), bits = plan_.chunk_bits;
    for (int chunk = 0; chunk < plan_.chunks; chunk++)
      for (std::size_t part = 0; part < width; part++)
        tables_[table(term, chunk) * width + part] = Value{} + (chunk ? 1 : -1);
    Value* const first = tables_ + table(term, 0) * width;
    struct Literal {
      int variable;
      bool value;
    } literals[kMaxKeyBits];
    int count = 0;
    for_each_literal(term, [&](int variable, bool value, int place) {
      if (place >= 0) literals[count++] = {variable, value};
      for (std::size_t part = 0; place < 0 && part < width; part++)
        first[part] = field.multiply(first[part], field.share(variable, value, part), part);
    });
    Value* entries = first;
    for (int place = 0, bit = 0; place < count; place++, bit++) {
      if (bit == int(bits)) entries += width << std::exchange(bit, 0);
      const std::size_t half = width << bit;
      for (std::size_t part = 0; part < width; part++) {
        const Value share = field.share(literals[place].variable, literals[place].value, part);
        for (std::size_t at = part; at < half; at += width)
          entries[at] = field.multiply(entries[half + at] = entries[at], share, part);
      }
    }
  }

  template <int kChunks>
  [[gnu::noinline]] void weigh(int size, const FaceBatch& faces) {
    const Field field = field_;
    const std::size_t width = field.width(), bits = plan_.chunk_bits, mask = bits_below(bits);
    const std::size_t chunks = kChunks ? kChunks : plan_.chunks;
    const std::size_t table_size = width << bits, term_size = chunks * table_size;
    const Value *tables = tables_, *inherited = weights(size - 1);
    const auto [count, parents, terms, keys] = faces;
    Value* __restrict own = weights(size);
    for (std::size_t face = 0; face < count; face++, own += width) {
      const Value *parent = inherited + parents[face] * width,
                  *factors[kChunks ? kChunks : kMaxKeyBits];
      const Value* table = tables + terms[face] * term_size;
      for (Word chunk = 0, key = keys[face]; chunk < chunks; chunk++, key >>= bits)
        factors[chunk] = table + chunk * table_size + (key & mask) * width;
      for (std::size_t part = 0; part < width; part++) {
        Value weight = parent[part];
        for (std::size_t chunk = 0; chunk < chunks; chunk++)
          weight = field.multiply(weight, factors[chunk][part], part);
        own[part] = weight;
      }
    }
  }

  const Terms& terms_;
  const Field field_;
  const TreePlan plan_;
  Workspace& space_;
  Value* tables_;
  Value* weights_[Tally::kSizes];
  int open_sizes_ = 0;
};
