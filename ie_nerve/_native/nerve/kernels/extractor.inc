// `extract` for many words and one mask, by shifts alone.
//
// Each bit moves down by the number of gaps below it, one binary digit of that number at a time.
class Extractor {
 public:
  explicit Extractor(Word mask) : mask_(mask) {
    for (Word gaps = (~mask & bits_below(std::bit_width(mask))) << 1; gaps; steps_++) {
      Word odd = gaps;  // The places with an odd number of gaps up to them.
      for (int shift = 1; shift < 64; shift *= 2) odd ^= odd << shift;
      const Word moving = moving_[steps_] = odd & mask;
      mask = (mask ^ moving) | moving >> (1 << steps_);
      gaps &= ~odd;
    }
  }

  template <class Words>
  Words operator()(Words words) const {
    words &= mask_;
    for (int step = 0; step < steps_; step++) {
      const Words moving = words & moving_[step];
      words = (words ^ moving) | moving >> (1 << step);
    }
    return words;
  }

 private:
  Word mask_, moving_[6];
  int steps_ = 0;
};
