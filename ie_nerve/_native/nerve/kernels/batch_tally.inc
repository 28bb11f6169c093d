// Tallies faces by the batch. Each word of a batch holds the number of fixed variables of a face,
// and in its upper half that of a face with one more term. It has room for one more vector.

constexpr Word kAbsent = Word{1} << 31;  // Marks a half that holds no face.
constexpr int kWindow = 54;              // The values in one sum differ by fewer bits than this.
constexpr int kBatch = 128;
static_assert(kBatch <= 1 << (63 - kWindow));

// Absent faces are the largest without a sign, and the smallest with one.
inline std::pair<int, int> range_of_fixed(const Word* batch, std::size_t count) {
  UnsignedHalves lows = ~UnsignedHalves{};
  SignedHalves highs = {};
  for (std::size_t first = 0; first < count; first += kLanes) {
    const Lanes fixed = load(batch + first);
    lows = UnsignedHalves(fixed) < lows ? UnsignedHalves(fixed) : lows;
    highs = SignedHalves(fixed) > highs ? SignedHalves(fixed) : highs;
  }
  std::uint32_t fewest = lows[0];
  std::int32_t most = 0;
  for (int half = 0; half < 2 * kLanes; half++) {
    fewest = lows[half] < fewest ? lows[half] : fewest;
    most = highs[half] > most ? highs[half] : most;
  }
  return {fewest, most};
}

// Vertical Upgrade A on one batch: its values are summed in machine words, a window at a time.
void add_batch(Word* batch, std::size_t count, int size, Tally& tally) {
  store(batch + count, Lanes{} + (kAbsent << 32 | kAbsent));
  if (tally.keeps_spectrum()) {
    for (const Word pair : std::span(batch, count)) {
      tally.add_face(size, std::uint32_t(pair));
      if (pair >> 32 < kAbsent) tally.add_face(size + 1, pair >> 32);
    }
    return;
  }
  int fewest = 0, most = tally.variables();
  if (most >= kWindow) std::tie(fewest, most) = range_of_fixed(batch, count);
  for (; most >= fewest; most -= kWindow) {
    Lanes sums = {};
    for (std::size_t first = 0; first < count; first += kLanes) {
      const Lanes free = Lanes(std::uint32_t(most) - UnsignedHalves(load(batch + first)));
      sums += (powers_of_two(free & 0xFFFFFFFF) & bits_below(kWindow)) -
              (powers_of_two(free >> 32) & bits_below(kWindow));
    }
    Word sum = 0;
    for (int lane = 0; lane < kLanes; lane++) sum += sums[lane];
    tally.add_values(size % 2 ? -sum : sum, most);
  }
}
