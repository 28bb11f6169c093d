// What is kept of the faces of a walk. A face's value is 2 to the number of its free variables.
#pragma once

#include <cstdint>
#include <vector>

#include "common/integer.hpp"

namespace ienerve::nerve {

// Either the signed sum of the faces' values, or their numbers by size and fixed variables.
class Tally {
 public:
  static constexpr int kSizes = 32;

  explicit Tally(bool keeps_spectrum) : keeps_spectrum_(keeps_spectrum) {}

  bool keeps_spectrum() const { return keeps_spectrum_; }
  int variables() const { return variables_; }

  void clear(int variables) {
    variables_ = variables;
    if (keeps_spectrum_)
      faces_.assign(std::size_t(kSizes) * (variables + 1), 0);
    else
      digits_.assign(2 * (variables / 64 + 2), 0);
  }

  void add_face(int size, int fixed) {
    if (keeps_spectrum_)
      faces_[index(size, fixed)]++;
    else
      add_values(size % 2 ? -1 : 1, fixed);
  }

  // Adds `multiple` times the value of an even face with so many fixed variables.
  void add_values(std::int64_t multiple, int fixed) {
    const unsigned free = variables_ - fixed;
    digits_[free / 32] += __int128{multiple} * (std::int64_t{1} << free % 32);
  }

  std::uint32_t faces(int size, int fixed) const { return faces_[index(size, fixed)]; }
  void get_sum(Integer& sum);

 private:
  std::size_t index(int size, int fixed) const {
    return std::size_t(size) * (variables_ + 1) + fixed;
  }

  const bool keeps_spectrum_;
  int variables_ = 0;
  std::vector<std::uint32_t> faces_;
  std::vector<__int128> digits_;  // In base 2^32, not yet carried. Each takes 2^32 additions.
  std::vector<Limb> limbs_;
};

}  // namespace ienerve::nerve
