// What a walk for the counts by size keeps of its faces.
//
// Some literals are *counted*: the size of a model is how many of them it has. A cube's *shape* is
// how many literals it has of three kinds: counted ones, their negations, and all others.
#pragma once

#include <algorithm>

#include "nerve/terms.hpp"

namespace ienerve::nerve {

// The three numbers are fields of one word, so that shapes add up.
using Shape = std::uint64_t;
constexpr int kShapeBits = 21;
constexpr Shape kCounted = 1, kNegated = kCounted << kShapeBits, kOther = kNegated << kShapeBits;

// Over the variables of some terms: those with a counted literal, and the value that it gives them.
struct Counted {
  std::vector<Word> variables, values;
};

// A signed number of cubes for each shape.
template <class Count>
class ShapeTable {
 public:
  // The reference holds until the next call.
  Count& operator[](Shape shape) {
    std::size_t place = shape * 0x9E3779B97F4A7C15 >> 32;
    for (; entries_[place &= entries_.size() - 1].shape != shape; place++)
      if (entries_[place].shape == kVacant) return insert(place, shape);
    return entries_[place].cubes;
  }

  // Of those that are not 0.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Entry& each : entries_)
      if (each.cubes) visit(each.shape, each.cubes);
  }

  std::size_t size() const { return used_; }
  void clear() {
    std::ranges::fill(entries_, Entry{});
    used_ = 0;
  }

 private:
  static constexpr Shape kVacant = ~Shape{0};
  struct Entry {
    Shape shape = kVacant;
    Count cubes = 0;
  };

  __attribute__((noinline)) Count& insert(std::size_t place, Shape shape) {
    if (2 * ++used_ <= entries_.size()) return (entries_[place] = {shape, 0}).cubes;
    ShapeTable larger;
    larger.entries_.resize(4 * entries_.size());
    for_each([&](Shape each, Count cubes) { larger[each] = cubes; });
    *this = std::move(larger);
    return (*this)[shape];
  }

  std::vector<Entry> entries_ = std::vector<Entry>(4);
  std::size_t used_ = 0;
};

// The even faces of a walk less its odd ones.
using SizeTally = ShapeTable<std::int64_t>;

}  // namespace ienerve::nerve
