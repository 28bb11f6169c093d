// Tallies faces by the batch, from their numbers of fixed variables.

constexpr Half kAbsent = Half{1} << 31;  // Set where a batch holds no face.
constexpr int kBatch = 256;

// Faces of one size, and as many with one more term. Both arrays have room for one more vector.
struct alignas(64) FixedBatch {
  Half own[kBatch + kHalves], next[kBatch + kHalves];
};

// Vertical Upgrade A on one batch. Its values are summed in lanes, a window of powers of two at a
// time. Batches of one size are alike, so the last one's window mostly does for the next.
class BatchTally {
 public:
  explicit BatchTally(Tally& tally) : tally_(tally) {
    std::fill_n(most_, Tally::kSizes, std::min(tally.variables(), kWindow - 1));
  }

  FixedBatch& batch() { return batch_; }
  std::int64_t faces() const { return faces_; }

  // The first so many of the batch.
  [[gnu::noinline]] void add(std::size_t count, int size) {
    FixedBatch& batch = batch_;
    if (tally_.keeps_spectrum()) {
      for (std::size_t face = 0; face < count; face++) {
        tally_.add_face(size, batch.own[face]);
        if (batch.next[face] < kAbsent) tally_.add_face(size + 1, batch.next[face]);
      }
      return;
    }
    store(batch.own + count, Halves{} + kAbsent);
    store(batch.next + count, Halves{} + kAbsent);
    if (add_window<false>(batch, count, size, most_[size])) return;
    auto [fewest, most] = range(batch, count);
    most_[size] =
        std::min(tally_.variables(), most + std::max(kWindow - 1 - (most - fewest), 0) / 2);
    for (; most >= fewest; most -= kWindow) add_window<true>(batch, count, size, most);
  }

 private:
  // A window is two digits. No lane's sum of either reaches the sign bit.
  static constexpr int kDigit = 31 - std::countr_zero(unsigned(kBatch / kHalves)),
                       kWindow = 2 * kDigit;

  // Adds the faces with up to `most` fixed variables, and less than a window fewer. Unless
  // `kSkipsOthers`, it adds nothing and returns false if there are others.
  template <bool kSkipsOthers>
  bool add_window(const FixedBatch& batch, std::size_t count, int size, int most) {
    Halves low = {}, high = {}, absent = {}, least = ~Halves{};
    SignedHalves greatest = {};
    for (std::size_t first = 0; first < count; first += kHalves) {
      const Halves own = load(batch.own + first), next = load(batch.next + first);
      // A face fixes no fewer variables than its parent. Absent ones are the largest without a
      // sign, and the smallest with one.
      least = own < least ? own : least;
      greatest = SignedHalves(own) > greatest ? SignedHalves(own) : greatest;
      greatest = SignedHalves(next) > greatest ? SignedHalves(next) : greatest;
      absent += next >> 31;
      Halves own_free = Half(most) - own, next_free = Half(most) - next;
      if (kSkipsOthers) {
        own_free |= Halves(own_free >= kWindow);
        next_free |= Halves(next_free >= kWindow);
      }
      low += powers_of_two(own_free) - powers_of_two(next_free);
      high += powers_of_two(own_free - kDigit) - powers_of_two(next_free - kDigit);
    }
    const Half lowest = std::max(most - kWindow + 1, 0);
    const Halves is_outside = Halves(least < lowest) | Halves(greatest > most);
    if (!kSkipsOthers) {  // That is once for each batch.
      faces_ += count + (count + kHalves - 1) / kHalves * kHalves;
      for (int lane = 0; lane < kHalves; lane++) faces_ -= absent[lane];
    }
    if (!kSkipsOthers && zero_lanes(Lanes(is_outside)) != bits_below(kLanes)) return false;
    low -= high << kDigit;  // It has the powers of the high digit too, as far as they fit.
    std::int64_t sum = 0;
    for (int lane = 0; lane < kHalves; lane++)
      sum += std::int32_t(low[lane]) + std::int32_t(high[lane]) * (std::int64_t{1} << kDigit);
    tally_.add_values(size % 2 ? -sum : sum, most);
    return true;
  }

  static std::pair<int, int> range(const FixedBatch& batch, std::size_t count) {
    std::int32_t fewest = ~kAbsent, most = 0;
    for (std::size_t face = 0; face < count; face++) {
      const std::int32_t own = batch.own[face], next = batch.next[face];
      fewest = own < fewest ? own : fewest;
      most = own > most ? own : most;
      most = next > most ? next : most;
    }
    return {fewest, most};
  }

  Tally& tally_;
  std::int64_t faces_ = 0;
  FixedBatch batch_;
  int most_[Tally::kSizes];
};
