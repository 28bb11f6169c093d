// The limits of one count, shared by every kernel and thread that works on it.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <limits>
#include <new>
#include <string>

#include "common/interruption.hpp"

namespace ienerve {

class Control {
 public:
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
  // Throws std::bad_alloc if so many bytes pass that. A small task is done under any limit.
  void check_room(std::size_t bytes) const {
    constexpr std::size_t kSpareBytes = 1 << 22;
    if (bytes > memory() + kSpareBytes) throw std::bad_alloc();
  }
  bool is_lease() const { return parent_; }
  void set_memory(std::size_t bytes) { memory_ = bytes; }

  // A guess at the finished share of the work, for display only.
  double progress() const { return progress_; }
  void report_progress(double share) {
    progress_ = share;
    if (parent_ && terms_.shows_progress) parent_->report_progress(share);
  }

  // The branches and conflicts of all searches so far, for display only.
  std::atomic<std::uint64_t>& branches() { return root().branches_; }

  // For display only, and no kernel touches them: the digits of the count that are proven so far,
  // and what is at work.
  std::string proven;
  std::string& activity() { return root().activity_; }

  void stop() { stopped_.store(true, std::memory_order_relaxed); }
  double seconds_left() const { return deadline_ - now(); }
  bool stopped() const {
    return stopped_.load(std::memory_order_relaxed) ||
           (parent_ ? parent_->stopped() : seconds_left() <= 0);
  }

  // Kernels ask about once a millisecond, from every thread. Only the thread that the host called
  // in on can see signals, so that one keeps asking while it waits for the others.
  bool should_stop() {
    if (is_interrupted())
      for (Control* each = this; each; each = each->parent_) each->stop();
    return stopped();
  }

 private:
  Control& root() { return parent_ ? parent_->root() : *this; }

  Control* const parent_ = nullptr;
  const Terms terms_{};
  std::atomic<std::size_t> memory_{0};
  std::atomic<double> progress_{0};
  std::atomic<std::uint64_t> branches_{0};
  std::string activity_;
  std::atomic<bool> stopped_{false};
  const double deadline_;
};

}  // namespace ienerve
