// The limits of one count, shared by every kernel and thread that works on it.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <limits>

namespace ienerve {

class Control {
 public:
  // Lets the host run its signal handlers. True means that one of them wants the kernel to end.
  using SignalCheck = bool (*)();

  // What a lease gets of its parent's memory: first so many bytes are set aside, but never more
  // than half, and of the rest it has a share.
  struct Terms {
    std::size_t set_aside = 0;
    double share = 1;
    int threads = 1;
    bool shows_progress = true;
  };

  explicit Control(double seconds = std::numeric_limits<double>::infinity(),
                   std::size_t memory = std::size_t{1} << 31, int threads = 1)
      : threads(threads), memory_(memory), deadline_(now() + seconds) {}

  // A lease stops when its parent does, and its memory shrinks with the parent's. Stopping it
  // leaves the parent running. The parent must outlive it.
  Control(Control& parent, const Terms& terms)
      : threads(terms.threads), parent_(&parent), terms_(terms), deadline_(parent.deadline_) {}

  std::atomic<int> threads;

  // Bytes for caches and tables.
  std::size_t memory() const {
    if (!parent_) return memory_;
    const std::size_t whole = parent_->memory();
    return (whole - std::min(terms_.set_aside, whole / 2)) * terms_.share;
  }
  bool is_lease() const { return parent_; }
  void set_memory(std::size_t bytes) { memory_ = bytes; }

  // A guess at the finished share of the work, for display only.
  double progress() const { return progress_; }
  void report_progress(double share) {
    progress_ = share;
    if (parent_ && terms_.shows_progress) parent_->report_progress(share);
  }

  void stop() { stopped_.store(true, std::memory_order_relaxed); }
  double seconds_left() const { return deadline_ - now(); }
  bool stopped() const {
    return stopped_.load(std::memory_order_relaxed) ||
           (parent_ ? parent_->stopped() : seconds_left() <= 0);
  }

  // Kernels ask about once a millisecond, from every thread. Only the thread that the host called
  // in on can see signals, so that one keeps asking while it waits for the others.
  bool should_stop() {
    if (signal_check && now() >= next_signal_check_) {
      next_signal_check_ = now() + 0.02;
      if (signal_check())
        for (Control* each = this; each; each = each->parent_) each->stop();
    }
    return stopped();
  }

  static inline thread_local SignalCheck signal_check = nullptr;

 private:
  static double now() {
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
  }

  static inline thread_local double next_signal_check_ = 0;
  Control* const parent_ = nullptr;
  const Terms terms_{};
  std::atomic<std::size_t> memory_{0};
  std::atomic<double> progress_{0};
  std::atomic<bool> stopped_{false};
  const double deadline_;
};

}  // namespace ienerve
