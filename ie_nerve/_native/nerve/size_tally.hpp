// What a walk for the counts by size keeps of its faces.
//
// Some literals are *counted*: the size of a model is how many of them it has. A cube's *shape* is
// how many literals it has of three kinds: counted ones, their negations, and all others.
#pragma once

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

// For each shape, its even faces less its odd ones.
class SizeTally {
 public:
  struct Entry {
    Shape shape = kVacant;
    std::int64_t faces = 0;
  };
  static constexpr Shape kVacant = ~Shape{0};

  void clear() {
    entries_.assign(64, {});
    used_ = 0;
  }

  void add(Shape shape, std::int64_t faces) {
    std::size_t place = shape * 0x9E3779B97F4A7C15 >> 32;
    for (; entries_[place &= entries_.size() - 1].shape != shape; place++)
      if (entries_[place].shape == kVacant) return insert(place, shape, faces);
    entries_[place].faces += faces;
  }

  // The vacant ones have no faces.
  std::span<const Entry> entries() const { return entries_; }

 private:
  void insert(std::size_t place, Shape shape, std::int64_t faces);

  std::vector<Entry> entries_;
  std::size_t used_ = 0;
};

}  // namespace ienerve::nerve
