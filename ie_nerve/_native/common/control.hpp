// The limits of one count, shared by every kernel and thread that works on it.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <limits>

namespace ienerve {

class Control {
 public:
  // Lets the host run its signal handlers. True means that one of them wants the kernel to end.
  using SignalCheck = bool (*)();

  explicit Control(double seconds = std::numeric_limits<double>::infinity(),
                   std::size_t memory = std::size_t{1} << 31, int threads = 1)
      : memory(memory), threads(threads), deadline_(now() + seconds) {}

  std::atomic<std::size_t> memory;  // Bytes for caches and tables.
  std::atomic<int> threads;
  std::atomic<double> progress{0};  // For display only.

  void stop() { stopped_.store(true, std::memory_order_relaxed); }
  double seconds_left() const { return deadline_ - now(); }
  bool stopped() const { return stopped_.load(std::memory_order_relaxed) || seconds_left() <= 0; }

  // Kernels ask about once a millisecond, from every thread. Only the thread that the host called
  // in on can see signals, so that one keeps asking while it waits for the others.
  bool should_stop() {
    if (signal_check && now() >= next_signal_check_) {
      next_signal_check_ = now() + 0.02;
      if (signal_check()) stop();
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
  std::atomic<bool> stopped_{false};
  const double deadline_;
};

}  // namespace ienerve
