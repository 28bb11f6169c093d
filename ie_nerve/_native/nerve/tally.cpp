#include "nerve/tally.hpp"

namespace ienerve::nerve {

void Tally::get_sum(Integer& sum) {
  // A sum that was cut off can be negative. It then ends in a borrow, and is carried again negated.
  for (const int sign : {1, -1}) {
    limbs_.assign(digits_.size() / 2, 0);
    __int128 carry = 0;
    for (std::size_t digit = 0; digit < digits_.size(); digit++, carry >>= 32) {
      carry += sign * digits_[digit];
      limbs_[digit / 2] |= Limb(std::uint32_t(carry)) << digit % 2 * 32;
    }
    if (carry == 0) return sum.assign(limbs_, sign < 0);
  }
}

}  // namespace ienerve::nerve
