// A limit on work done, so that runs repeat. A tick is about a nanosecond of one core.
#pragma once

#include <algorithm>
#include <cstdint>

#include "common/control.hpp"

namespace ienerve {

class Budget {
 public:
  Budget(Control& control, double seconds)
      : control_(control), limit_(std::int64_t(std::min(seconds * 1e9, 4e18))) {}

  // A share of what `whole` has left. What it spends is charged to `whole` when it ends.
  Budget(Budget& whole, double share) : Budget(whole.control_, whole.left() * share * 1e-9) {
    whole_ = &whole;
  }
  Budget(const Budget&) = delete;
  ~Budget() {
    if (whole_) whole_->spend(spent_);
  }

  Control& control() const { return control_; }
  void spend(std::int64_t ticks) { spent_ += ticks; }
  std::int64_t spent() const { return spent_; }
  std::int64_t left() const { return std::max<std::int64_t>(0, limit_ - spent_); }

  // Whether the work is used up or the control has stopped. Cheap enough for inner loops.
  bool exhausted() {
    if (spent_ >= next_poll_) {
      next_poll_ = spent_ + 500'000;
      if (control_.should_stop()) limit_ = 0;
    }
    return spent_ >= limit_;
  }

 private:
  Control& control_;
  Budget* whole_ = nullptr;
  std::int64_t limit_, spent_ = 0, next_poll_ = 0;
};

}  // namespace ienerve
