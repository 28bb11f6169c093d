// The threads of one slice of a Narrowing's work. They take the terms of a range in turn.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <optional>

#include "nerve/pruning/narrowing.hpp"
#include "nerve/threads.hpp"

namespace ienerve::nerve {

class Narrowing::Crew {
 public:
  // Any work at all makes a step, so that a caller never waits for a remainder that rounding hides.
  Crew(Narrowing& narrowing, Control& control, double work)
      : narrowing_(narrowing), control_(control), limit_(narrowing.work_ + std::ceil(work)) {
    const SparseTerms& terms = narrowing.terms_;
    const std::size_t own_bytes = 40 * terms.size + 14 * terms.variables + (1 << 16);
    const std::size_t spare = control.memory() / 2;
    if (own_bytes > spare) throw std::bad_alloc();
    walks_ = decltype(walks_)(
        std::clamp<std::size_t>(spare / (own_bytes + terms.bytes()), 1, control.threads));
    path_memory_ = spare / walks_.size() - own_bytes;
  }

  std::size_t threads() const { return walks_.size(); }
  bool has_time() const { return narrowing_.work_ < limit_ && !control_.stopped(); }

  // Calls `visit(walk, term, thread)` from `next` on, until it returns false or the work is used
  // up, and leaves in `next` the first term that may not be done.
  template <class Visit>
  void share_out(std::uint32_t& next, std::uint32_t end, Visit visit) {
    std::atomic<std::uint32_t> taken = next, unfinished = end;
    std::atomic<std::int64_t> work = 0;
    std::atomic<bool> is_over = false;
    std::exception_ptr failure;
    std::mutex mutex;
    const auto take_turns = [&](std::size_t index, double most_work) {
      std::optional<PrunedWalk>& walk = walks_[index];
      std::uint32_t term = end;
      try {
        if (!walk)
          walk.emplace(narrowing_.terms_, narrowing_.doubt_, narrowing_.tuning_, path_memory_,
                       control_);
        while (work < most_work && !is_over && (term = taken++) < end) {
          const double before = walk->spent();
          if (!visit(*walk, term, index)) is_over = true;
          work += 5 + std::int64_t(walk->spent() - before);
        }
      } catch (...) {
        const std::lock_guard lock(mutex);
        is_over = true;
        unfinished = std::min<std::uint32_t>(unfinished, term);
        if (!control_.stopped()) failure = std::current_exception();
      }
      const std::lock_guard lock(mutex);
      if (walk) narrowing_.statistics_ += walk->take_statistics();
    };

    const double left = limit_ - narrowing_.work_, solo = narrowing_.tuning_.solo_seconds * 1e9;
    take_turns(0, walks_.size() > 1 ? std::min(left, solo) : left);
    if (!is_over && work < left && taken < end) {
      std::atomic<std::size_t> joined = 0, ended = 0;
      const auto own = [&] {
        take_turns(0, left);
        // Only this thread can see a signal.
        for (; ended < joined; control_.should_stop())
          std::this_thread::sleep_for(std::chrono::microseconds(100));
      };
      run_beside(std::min<std::size_t>(walks_.size() - 1, end - taken), own, [&] {
        take_turns(++joined, left);
        ended++;
      });
    }
    narrowing_.work_ += work;
    next = std::min<std::uint32_t>(taken, unfinished);
    if (failure) std::rethrow_exception(failure);
  }

 private:
  Narrowing& narrowing_;
  Control& control_;
  const double limit_;
  std::vector<std::optional<PrunedWalk>> walks_;
  std::size_t path_memory_;
};

}  // namespace ienerve::nerve
