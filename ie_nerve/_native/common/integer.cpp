#include "common/integer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/interruption.hpp"
#include "common/ntt.hpp"

namespace ienerve {
namespace {

bool is_less(std::span<const Limb> left, std::span<const Limb> right) {
  if (left.size() != right.size()) return left.size() < right.size();
  return std::lexicographical_compare(left.rbegin(), left.rend(), right.rbegin(), right.rend());
}

// An operation on so many limbs, or pairs of limbs, takes microseconds.
constexpr std::size_t kLongWork = 4096;
// From this length on, Karatsuba's three products of halves are quicker than the four.
constexpr std::size_t kKaratsubaLimbs = 96;

// Adds to the limbs from `target` on, which have room for the sum.
void add_into(Limb* target, std::span<const Limb> source) {
  Limb carry = add_multiple(target, source.data(), source.size(), 1);
  for (target += source.size(); carry; target++) carry = !++*target;
}

Integer karatsuba(std::span<const Limb> longer, std::span<const Limb> shorter) {
  const std::size_t half = (longer.size() + 1) / 2, cut = std::min(half, shorter.size());
  const Integer long_low(longer.first(half), false), long_high(longer.subspan(half), false);
  const Integer short_low(shorter.first(cut), false), short_high(shorter.subspan(cut), false);
  const Integer low = long_low * short_low, high = long_high * short_high;
  const Integer middle = short_high.is_zero()
                             ? long_high * short_low
                             : (long_low + long_high) * (short_low + short_high) - low - high;
  std::vector<Limb> product(longer.size() + shorter.size());
  add_into(product.data(), low.magnitude());
  add_into(product.data() + half, middle.magnitude());
  add_into(product.data() + 2 * half, high.magnitude());
  return {product, false};
}

double karatsuba_work(std::size_t longer, std::size_t shorter) {
  const double halvings = std::max(0.0, std::log2(double(shorter) / kKaratsubaLimbs));
  return double(longer) * shorter * std::pow(0.78, halvings);
}

}  // namespace

double multiplication_work(std::size_t longer, std::size_t shorter) {
  return std::min(karatsuba_work(longer, shorter), ntt_work(longer, shorter));
}

void Integer::assign(std::span<const Limb> magnitude, bool negative) {
  limbs_.assign(magnitude.begin(), magnitude.end());
  negative_ = negative;
  trim();
}

void Integer::trim() {
  while (!limbs_.empty() && !limbs_.back()) limbs_.pop_back();
  if (limbs_.empty()) negative_ = false;
}

std::size_t Integer::bit_length() const {
  return is_zero() ? 0 : 64 * limbs_.size() - std::countl_zero(limbs_.back());
}

double Integer::to_double(std::int64_t shift) const {
  if (is_zero()) return 0;
  const std::int64_t size = limbs_.size(), exponent = 64 * (size - 2) - shift;
  const double top = double(limbs_.back()) * 0x1p64 + (size > 1 ? double(limbs_[size - 2]) : 0);
  return std::ldexp(negative_ ? -top : top, std::max<std::int64_t>(exponent, -2000));
}

Integer& Integer::add(const Integer& other, bool other_negative) {
  const std::size_t other_size = other.limbs_.size();
  if (other_size >= kLongWork) interruption_point();
  const bool same_sign = negative_ == other_negative;
  const bool reversed = !same_sign && is_less(limbs_, other.limbs_);
  if (limbs_.size() < other_size) limbs_.resize(other_size);
  Limb carry = 0;
  for (std::size_t i = 0; i < other_size || (carry && i < limbs_.size()); i++) {
    const DoubleLimb mine = limbs_[i], theirs = i < other_size ? other.limbs_[i] : 0;
    const DoubleLimb result = same_sign  ? mine + theirs + carry
                              : reversed ? theirs - mine - carry
                                         : mine - theirs - carry;
    limbs_[i] = Limb(result);
    carry = Limb(result >> 64) & 1;
  }
  if (carry) limbs_.push_back(1);
  if (reversed) negative_ = other_negative;
  trim();
  return *this;
}

void Integer::multiply(std::span<const Limb> magnitude, bool negative) {
  if (limbs_.size() * magnitude.size() >= kLongWork) interruption_point();
  negative_ = negative_ != negative;
  if (magnitude.size() == 1) {
    const Limb factor = magnitude[0];
    Limb carry = 0;
    for (Limb& limb : limbs_) {
      const DoubleLimb product = DoubleLimb{limb} * factor + carry;
      limb = Limb(product);
      carry = Limb(product >> 64);
    }
    if (carry) limbs_.push_back(carry);
    return trim();
  }
  std::span<const Limb> longer = limbs_, shorter = magnitude;
  if (longer.size() < shorter.size()) std::swap(longer, shorter);
  if (shorter.size() >= kKaratsubaLimbs) {
    if (ntt_work(longer.size(), shorter.size()) < karatsuba_work(longer.size(), shorter.size()))
      return assign(ntt_product(longer, shorter), negative_);
    return assign(karatsuba(longer, shorter).limbs_, negative_);
  }
  static thread_local std::vector<Limb> product;
  product.assign(longer.size() + shorter.size(), 0);
  Limb* row = product.data();
  for (const Limb factor : shorter) {
    row[longer.size()] = add_multiple(row, longer.data(), longer.size(), factor);
    row++;
  }
  assign(product, negative_);
}

Integer& Integer::operator<<=(std::size_t bits) {
  if (is_zero()) return *this;
  const Limb factor = Limb{1} << bits % 64;
  if (factor > 1) multiply({&factor, 1}, false);
  if (bits >= 64) limbs_.insert(limbs_.begin(), bits / 64, 0);
  return *this;
}

bool Integer::drop_bits(std::size_t bits) {
  const std::size_t whole = std::min(bits / 64, limbs_.size()), left = limbs_.size() - whole;
  Limb lost = left ? limbs_[whole] & ((Limb{1} << bits % 64) - 1) : 0;
  for (std::size_t i = 0; i < whole; i++) lost |= limbs_[i];
  for (std::size_t i = 0; i < left; i++) {
    const DoubleLimb above = i + 1 < left ? limbs_[whole + i + 1] : 0;
    limbs_[i] = Limb((above << 64 | limbs_[whole + i]) >> bits % 64);
  }
  limbs_.resize(left);
  trim();
  return lost;
}

}  // namespace ienerve
