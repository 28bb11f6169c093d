// The work of one walk, which gives up at a limit.

class Effort {
 public:
  Effort(WalkWork limits, Meter& meter) : limits_(limits), meter_(meter) {}

  void add(double work) { work_ += work; }

  // Whether the faces of so many terms may get children. Throws Stopped, as the meter does.
  bool goes_on(int size) {
    if (work_ >= charged_ + kInterval) charge();
    return !(gave_up_ |= size + 2 >= Tally::kSizes || work_ > limits_.most);
  }

  bool is_enough() const { return gave_up_ || work_ > limits_.enough; }

  // Returns whether the walk has not given up.
  bool finish() {
    charge();
    return !gave_up_;
  }

 private:
  static constexpr double kInterval = 2e5;

  [[gnu::noinline]] void charge() {
    const double due = work_ - charged_;
    charged_ = work_;
    meter_.spend(due);
  }

  const WalkWork limits_;
  Meter& meter_;
  double work_ = 0, charged_ = 0;
  bool gave_up_ = false;
};
