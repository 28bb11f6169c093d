// One step for each of a batch of faces, a vector at a time and without a branch.
//
// A face gives up its first candidate, and makes that child. The child of a face's last candidate
// has none itself, so it is counted as soon as its parent is made, and only faces with two
// candidates or more ever wait for a step.
//
// Candidates are bits over a small table of terms, and variables are numbered anew for each table.
// So a face has few parts of 32 bits, which lie in as many arrays: its planes of variables, its
// candidates, and its place, which is its table and the number of its variables that have no bit.
// A table's row has a term's planes, and the later rows that it does not clash with. The low bits
// of its first plane may count its variables that have no bit.

constexpr int kPartCandidates = 31;  // The sign bit would spoil the search for the highest.
constexpr int kTableShift = 20;      // In a face's place.
constexpr int kBias = 127;           // Of a float's exponent.
constexpr int kCapacity = 2 * kBatch + kHalves;  // Part p of face i is at p * kCapacity + i.

struct FaceForm {
  int planes, candidate_parts, count_bits;

  constexpr int parts() const { return planes + candidate_parts + 1; }
  constexpr int row_halves() const { return (planes + candidate_parts + 3) / 4 * 4; }
};

template <int kPlanes, int kCandidateParts, bool kCounts>
class FaceStep {
 public:
  // Writes the faces that add one of a table's rows to its root, which has that `place`.
  static void make_seeds(const Half* tables, int count_bits, Half place, std::size_t count,
                         Half* __restrict seeds) {
    static constexpr auto kOffsets = [] {
      std::array<Half, kHalves> offsets = {};
      for (int lane = 0; lane < kHalves; lane++) offsets[lane] = lane * kRowHalves;
      return offsets;
    }();
    const Half* const table = tables + (place >> kTableShift) * kRowHalves;
    const Half count_mask = kCounts ? bits_below(count_bits) : 0;
    for (std::size_t first = 0; first < count; first += kHalves) {
      Row row = load_row<kPlace>(table + first * kRowHalves, kOffsets.data());
      row[kLow] &= Half(bits_below(kPartCandidates));
      for (int part = 0; part < kPlace; part++) store(seeds + part * kCapacity + first, row[part]);
      store(seeds + kPlace * kCapacity + first, place + (row[0] & count_mask));
    }
    pad(seeds + count);
  }

  // Writes a child of each face to `children`. Returns how many of the faces stay.
  static int make_children(const Half* tables, int count_bits, Half* __restrict faces,
                           std::size_t count, Half* __restrict children) {
    alignas(64) Half rows[kBatch];
    unsigned staying[kBatch];  // One for each vector, at its first face.
    pad(faces + count);
    for (std::size_t first = 0; first < count; first += kHalves) {
      const Face face = load_face(faces + first);
      Face rest = face;
      drop_first(rest);
      for (int part = kLow; part <= kHigh; part++)
        store(faces + part * kCapacity + first, rest[part]);
      store(rows + first, row_of(face, face[kLow] ^ rest[kLow], face[kHigh] ^ rest[kHigh]));
      staying[first] = having_two(rest);
    }
    const Half count_mask = kCounts ? bits_below(count_bits) : 0;
    Half* end = faces;
    for (std::size_t first = 0; first < count; first += kHalves) {
      const Face face = load_face(faces + first);
      const Row row = load_row<kPlace>(tables - kBias * kRowHalves, rows + first);
      for (int part = 0; part < kPlanes; part++)
        store(children + part * kCapacity + first, face[part] | row[part]);
      for (int part = kLow; part <= kHigh; part++)
        store(children + part * kCapacity + first, face[part] & row[part]);
      store(children + kPlace * kCapacity + first, face[kPlace] + (row[0] & count_mask));
      end += append(face, staying[first], end);
    }
    return end - faces;
  }

  // Notes how many variables each child fixes, and how many its last child does. Returns how many
  // children have more to do, and copies those to `next`.
  static int measure_children(const Half* tables, int count_bits, const Half* children,
                              std::size_t count, Half* __restrict next,
                              FixedBatch& __restrict fixed) {
    alignas(64) Half rows[kBatch];
    unsigned waiting[kBatch];
    for (std::size_t first = 0; first < count; first += kHalves) {
      const Face face = load_face(children + first);
      const Halves low = face[kLow], high = face[kHigh];
      // Without two bits in a row, the conversion cannot round up to the next power.
      store(rows + first, row_of(face, low & ~(low >> 1), high & ~(high >> 1)));
      waiting[first] = having_two(face);
    }
    const Half count_mask = kCounts ? bits_below(count_bits) : 0;
    Half* end = next;
    for (std::size_t first = 0; first < count; first += kHalves) {
      const Face face = load_face(children + first);
      const Row row = load_row<kPlanes>(tables - kBias * kRowHalves, rows + first);
      Halves own = partial_counts(face[0] & ~count_mask);
      Halves last = partial_counts((face[0] | row[0]) & ~count_mask);
      for (int plane = 1; plane < kPlanes; plane++) {
        own += partial_counts(face[plane]);
        last += partial_counts(face[plane] | row[plane]);
      }
      const Halves others = face[kPlace] & Half(bits_below(kTableShift));
      const Halves absent = Halves((face[kLow] | face[kHigh]) == 0) & kAbsent;
      store(fixed.own + first, total_counts(own) + others);
      store(fixed.next + first, (total_counts(last) + others + (row[0] & count_mask)) | absent);
      end += append(face, waiting[first], end);
    }
    return end - next;
  }

 private:
  static constexpr int kLow = kPlanes, kHigh = kPlanes + kCandidateParts - 1, kPlace = kHigh + 1;
  static constexpr Half kRowHalves = FaceForm{kPlanes, kCandidateParts, 0}.row_halves();
  using Face = std::array<Halves, kPlace + 1>;
  using Row = std::array<Halves, kRowHalves>;

  [[gnu::always_inline]] static Face load_face(const Half* arrays) {
    Face face;
    for (int part = 0; part <= kPlace; part++) face[part] = load(arrays + part * kCapacity);
    return face;
  }

  // The lanes after the last face must have no candidates, and a table that can be read.
  [[gnu::always_inline]] static void pad(Half* end) {
    for (const int part : {kLow, kHigh, kPlace}) store(end + part * kCapacity, Halves{});
  }

  // At least its first so many parts.
  template <int kParts>
  [[gnu::always_inline]] static Row load_row(const Half* tables, const Half* rows) {
    Row row;
    for (int part = 0; part < kParts; part += 4) load_quads(tables + part, rows, &row[part]);
    return row;
  }

  // Where the row of the highest of some candidates starts, plus kBias rows. The exponent of a
  // float is the position of that bit. Without a candidate, it is a row up to kBias before the
  // table.
  [[gnu::always_inline]] static Halves row_of(const Face& face, Halves low, Halves high) {
    Floats bits = __builtin_convertvector(SignedHalves(low), Floats);
    if (kHigh > kLow)
      bits += __builtin_convertvector(SignedHalves(high), Floats) * float(bit_at(kPartCandidates));
    return ((face[kPlace] >> kTableShift) + (Halves(bits) >> 23)) * kRowHalves;
  }

  [[gnu::always_inline]] static void drop_first(Face& face) {
    if (kHigh > kLow) face[kHigh] &= face[kHigh] + Halves(face[kLow] == 0);
    face[kLow] &= face[kLow] - 1;
  }

  [[gnu::always_inline]] static unsigned having_two(Face face) {
    drop_first(face);
    return positive_halves(face[kLow] | face[kHigh]);
  }

  [[gnu::always_inline]] static std::size_t append(const Face& face, unsigned lanes, Half* arrays) {
    const HalfPacker packer(lanes);
    for (int part = 0; part <= kPlace; part++)
      store(arrays + part * kCapacity, packer.pack(face[part]));
    return std::popcount(lanes);
  }
};
