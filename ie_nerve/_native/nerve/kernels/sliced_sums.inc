// Without weights, the signed sum of the values of the faces that have each literal.
//
// A face is a row of bits, and its value is a power of two. So all the sums are one bit-sliced
// number, and a face is added to it by carry-save adders, at the level of that power. An odd face
// is added as its complement, which makes every sum too large by the same amount. A bit that no
// face has finds that amount.

using Block =
    Word __attribute__((vector_size(8 * SumsByLiteral::kBlockWords), aligned(8), may_alias));

// `kBlocks` is the length of a row, or 0 if it is known only at run time.
template <int kBlocks>
class SlicedSums {
 public:
  SlicedSums(SumsByLiteral& sums, Workspace& space)
      : blocks_(sums.blocks()),
        levels_(sums.levels()),
        rows_(reinterpret_cast<Block*>(space.table.aligned(sums.scratch_words()))),
        filled_(space.selection.reserve(levels_)) {
    std::fill_n(filled_, levels_, kUnused);
  }

  int blocks() const { return kBlocks ? kBlocks : blocks_; }

  void add(int level, const Block* row, Word flip) { add_all({&level, 1}, row, flip); }

  // Adds each `row ^ flip`, times 2 to its level.
  [[gnu::noinline]] void add_all(std::span<const int> levels, const Block* rows, Word flip) {
    int* const filled = filled_;
    Block* const storage = rows_;
    const std::size_t blocks = this->blocks();
    for (const int level : levels) {
      if (filled[level] >= kRows) [[unlikely]]
        make_room(level);
      Block* const place = storage + (std::size_t(level) * kRows + filled[level]++) * blocks;
      for (std::size_t block = 0; block < blocks; block++) place[block] = *rows++ ^ flip;
    }
  }

  // Carries from the lowest level up, and writes the bits out. Returns the work.
  double finish(SumsByLiteral& sums) {
    double work = levels_;
    for (int level = 0; level < levels_; level++) {
      if (filled_[level] == kUnused) continue;
      Block* const rows = rows_of(level);
      for (int digit = 1; digit < kDigits; digit++) carry(level + digit, rows + digit * blocks());
      for (int row = kDigits; row < filled_[level]; row += 2) {
        Block* const first = rows + row * blocks();
        const bool has_second = row + 1 < filled_[level];
        for (int block = 0; block < blocks(); block++) {
          const Block second = has_second ? first[blocks() + block] : Block{};
          add_bits(rows[block], first[block], second);
        }
        carry(level + 1, first);
      }
      work += 60 * blocks() + sums.set_level(level, reinterpret_cast<const Word*>(rows));
    }
    return work;
  }

 private:
  // A level has the digits of a counter, and then the rows that wait to be added to it.
  static constexpr int kDigits = SumsByLiteral::kLevelDigits, kRows = SumsByLiteral::kLevelRows,
                       kUnused = kRows + 1;

  Block* rows_of(int level) const { return rows_ + std::size_t(level) * kRows * blocks(); }

  // A full adder. The carry takes the place of `first`.
  [[gnu::always_inline]] static void add_bits(Block& sum, Block& first, const Block& second) {
    const Block either = first ^ second;
    first = (first & second) | (sum & either);
    sum ^= either;
  }

  // Adds 2^kDigit rows to the digits below that, and leaves what they carry in `carried`.
  template <int kDigit>
  [[gnu::always_inline]] void count(Block* digits, const Block* rows, Block& carried) const {
    if constexpr (kDigit == 0) {
      carried = *rows;
    } else {
      Block second;
      count<kDigit - 1>(digits, rows, carried);
      count<kDigit - 1>(digits, rows + (blocks() << (kDigit - 1)), second);
      add_bits(digits[kDigit - 1], carried, second);
    }
  }

  [[gnu::noinline]] void make_room(int level) {
    Block* const rows = rows_of(level);
    const bool is_new = filled_[level] == kUnused;
    filled_[level] = kDigits;
    for (int block = 0; block < blocks(); block++) {
      Block digits[kDigits] = {}, carried;
      if (!is_new) {
        for (int digit = 0; digit < kDigits; digit++)
          digits[digit] = rows[digit * blocks() + block];
        count<kDigits>(digits, rows + kDigits * blocks() + block, carried);
        rows[kDigits * blocks() + block] = carried;
      }
      for (int digit = 0; digit < kDigits; digit++) rows[digit * blocks() + block] = digits[digit];
    }
    if (!is_new) carry(level + kDigits, rows + kDigits * blocks());
  }

  // Only a sum that is not 0 is sure to have a level.
  [[gnu::noinline]] void carry(int level, const Block* row) {
    Block any = {};
    for (int block = 0; block < blocks(); block++) any |= row[block];
    if (any[0] | any[1] | any[2] | any[3]) add(level, row, 0);
  }

  const int blocks_, levels_;
  Block* const rows_;
  int* const filled_;  // The rows of each level.
};
