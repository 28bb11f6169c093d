// Decides which components the search offers to its caller, who may count them by other means.
// An offer costs time, so only
// components are offered whose like, by size, took far longer than that to search.
#pragma once

#include <array>
#include <cmath>

#include "search/component_finder.hpp"

namespace ienerve::search {

class CostModel {
 public:
  void record(const Component& component, std::int64_t ticks) {
    double& usual = classes_[size_class(component)].usual_ticks;
    usual += (ticks - usual) / 8;
  }
  double expected_ticks(const Component& component) const {
    return classes_[size_class(component)].usual_ticks;
  }

  // Each offer in a row that is declined doubles the number of its size that are passed over.
  bool takes_turn(const Component& component) {
    SizeClass& mine = classes_[size_class(component)];
    // Some are always searched, or the expected cost would stay that of a cold cache.
    if (++mine.seen % 16 == 0 || mine.passed_over++ < mine.pause) return false;
    mine.passed_over = 0;
    mine.pause = std::min(2 * mine.pause + 1, 63u);
    return true;
  }
  void note_accepted(const Component& component) { classes_[size_class(component)].pause = 0; }

 private:
  struct SizeClass {
    double usual_ticks = 0;
    std::uint32_t seen = 0, pause = 0, passed_over = 0;
  };

  // Four classes to each doubling.
  static std::size_t size_class(const Component& component) {
    const int shift = std::max(0, int(std::bit_width(component.variables)) - 3);
    return 4 * shift + (component.variables >> shift);
  }

  std::array<SizeClass, 128> classes_;
};

// A component as a problem of its own, and the search's variable for each of the problem's.
struct Offer {
  Offer(const Layout& layout, Key key);

  Problem problem;
  std::vector<Variable> origin;
  double expected_seconds = 0;
};

}  // namespace ienerve::search
