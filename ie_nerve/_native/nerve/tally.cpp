#include "nerve/tally.hpp"

namespace ienerve::nerve {

void Tally::get_sum(Integer& sum) {
  limbs_.assign(digits_.size() / 2, 0);
  __int128 carry = 0;
  for (std::size_t digit = 0; digit < digits_.size(); digit++, carry >>= 32) {
    carry += digits_[digit];
    limbs_[digit / 2] |= Limb(std::uint32_t(carry)) << digit % 2 * 32;
  }
  sum.assign(limbs_, false);
}

}  // namespace ienerve::nerve
