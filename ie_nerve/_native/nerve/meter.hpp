// Work is measured in nanoseconds of a typical core, but counted and never timed, so runs repeat.
#pragma once

#include <cstdint>

#include "common/control.hpp"

namespace ienerve::nerve {

struct Stopped {};

// The work of one thread.
class Meter {
 public:
  explicit Meter(Control& control) : control_(control) {}

  double spent() const { return spent_; }

  // Throws Stopped once the control has stopped.
  void spend(double work) {
    spent_ += work;
    if (spent_ < next_question_) return;
    next_question_ = spent_ + kInterval;
    if (control_.should_stop()) throw Stopped();
  }

 private:
  static constexpr double kInterval = 2e5;

  Control& control_;
  double spent_ = 0;
  double next_question_ = 0;
};

// A small generator (SplitMix64), cheap enough to seed anew for every subproblem.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint32_t below(std::uint32_t bound) { return (next() >> 32) * bound >> 32; }
  double fraction() { return (next() >> 11) * 0x1p-53; }

 private:
  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }

  std::uint64_t state_;
};

}  // namespace ienerve::nerve
