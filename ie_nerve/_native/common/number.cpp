// Radii are doubles in units of the midpoint's last place, and every step rounds them upwards.
// A radius is 0 or lies between kLeastRadius and about 2^kRadiusBits, so it cannot leave the range.
#include "common/number.hpp"

#include <bit>
#include <cmath>

namespace ienerve {
namespace {

constexpr int kRadiusBits = 40;
constexpr double kLeastRadius = 0x1p-100;
constexpr double kUpwards = 1 + 0x1p-49;  // Outweighs fifteen roundings to nearest.

// At least value * 2^exponent, and 0 only if the value is. The result must not overflow.
double shifted(double value, std::int64_t exponent) {
  if (value == 0) return 0;
  const double power =
      std::bit_cast<double>(Limb(std::max<std::int64_t>(exponent, -500) + 1023) << 52);
  return std::max(value * power, kLeastRadius);
}

// A radius is below 2 to this power.
int bits_of(double radius) { return int(std::bit_cast<Limb>(radius) >> 52) - 1022; }

// The midpoint's modulus is at most this times 2^bit_length(), up to four roundings.
double relative_modulus(const Number& number) {
  const std::int64_t bits = number.bit_length();
  const double real = number.real().to_double(bits), other = number.imaginary().to_double(bits);
  return number.is_real() ? std::abs(real) : std::sqrt(real * real + other * other);
}

// The midpoint's parts and the radius are below 2 to this power.
std::int64_t top_of(const Number& number) {
  return number.exponent() + std::max<std::int64_t>(number.bit_length(), bits_of(number.radius()));
}

}  // namespace

// A real number of one limb, which takes no loop and no allocation.
struct Number::ShortBall {
  static ShortBall of(const Number& number) {
    const auto limbs = number.real_.magnitude();
    return {limbs.empty() ? 0 : limbs[0], number.is_negative(), number.exponent_, number.radius_};
  }
  static ShortBall of(std::span<const Limb> words) {
    const auto low = std::uint32_t(words[0]);
    return {words[1], bool(low >> 31), std::int32_t(words[0] >> 32),
            std::bit_cast<float>(low & ~(1u << 31))};
  }

  Limb magnitude;
  bool negative;
  std::int64_t exponent;
  double radius;
};

Number::Number(Integer real, Integer imaginary)
    : real_(std::move(real)), imaginary_(std::move(imaginary)) {
  classify();
}

Number::Number(Integer real, Integer imaginary, std::int64_t exponent, double radius,
               std::uint32_t precision)
    : real_(std::move(real)),
      precision_(precision),
      exponent_(exponent),
      radius_(shifted(radius, 0)),
      imaginary_(std::move(imaginary)) {
  round();
}

Number::Number(const Scaled& value, std::uint32_t precision) : precision_(precision) {
  int top = 0;
  std::frexp(std::max({std::abs(value.real), std::abs(value.imaginary), value.radius}), &top);
  // The larger part keeps all its bits, and the smaller one loses less than a unit.
  const int unit = top - 63;
  real_ = std::int64_t(std::ldexp(value.real, -unit));
  imaginary_ = std::int64_t(std::ldexp(value.imaginary, -unit));
  const int lost = (std::ldexp(real_.to_double(0), unit) != value.real) +
                   (std::ldexp(imaginary_.to_double(0), unit) != value.imaginary);
  exponent_ = value.exponent + unit;
  if (value.radius > 0) radius_ = std::max(std::ldexp(value.radius, -unit), kLeastRadius);
  radius_ = (radius_ + lost) * kUpwards;
  round();
}

Scaled Number::scaled() const {
  const std::int64_t bits = top_of(*this) - exponent_;
  Number near = *this;
  if (bits > 53) near.move_to_exponent(exponent_ + bits - 53);
  const std::int64_t left = std::min<std::int64_t>(bits, 53);
  return {near.real_.to_double(left), near.imaginary_.to_double(left), shifted(near.radius_, -left),
          exponent_ + bits};
}

bool Number::operator==(const Number& other) const {
  return radius_ == 0 && other.radius_ == 0 && exponent_ == other.exponent_ &&
         real_ == other.real_ && imaginary_ == other.imaginary_;
}

void Number::keep_only_real() {
  imaginary_ = 0;
  is_integer_ = true;
  precision_ = exponent_ = 0;
  radius_ = 0;
}

void Number::classify() {
  is_integer_ = false;
  if (is_real() && (!precision_ || (real_.is_zero() && radius_ == 0))) keep_only_real();
}

// Exact towards a lower exponent.
void Number::move_to_exponent(std::int64_t exponent) {
  const std::int64_t shift = exponent - exponent_;
  if (!shift) return;
  exponent_ = exponent;
  if (shift < 0) {
    real_ <<= -shift;
    imaginary_ <<= -shift;
    radius_ = std::ldexp(radius_, -shift);
  } else {
    const int lost = int(real_.drop_bits(shift)) + int(imaginary_.drop_bits(shift));
    radius_ = (shifted(radius_, -shift) + lost) * kUpwards;
  }
}

// Drops the bits beyond the precision, and those that the radius makes meaningless.
void Number::round() {
  const std::int64_t excess = std::int64_t(bit_length()) - precision_;
  move_to_exponent(exponent_ + std::max<std::int64_t>({0, excess, bits_of(radius_) - kRadiusBits}));
  classify();
}

void Number::set_short(DoubleLimb magnitude, bool negative, std::int64_t exponent, double radius) {
  const int shift =
      std::max<int>(std::bit_width(Limb(magnitude >> 64)), bits_of(radius) - kRadiusBits);
  const Limb kept = magnitude >> shift;
  real_.assign(kept, negative);
  exponent_ = exponent + shift;
  radius_ = (shifted(radius, -shift) + (DoubleLimb{kept} << shift != magnitude)) * kUpwards;
  precision_ = 64;
  is_integer_ = false;
  if (!kept) classify();
}

void Number::add_short(ShortBall other) {
  ShortBall high = ShortBall::of(*this), low = other;
  if (high.exponent < low.exponent) std::swap(high, low);
  const std::int64_t gap = high.exponent - low.exponent;
  const int up = std::min<std::int64_t>(gap, 62), down = std::min<std::int64_t>(gap - up, 64);
  const __int128 first = DoubleLimb{high.magnitude} << up,
                 second = DoubleLimb{low.magnitude} >> down;
  const __int128 sum = (high.negative ? -first : first) + (low.negative ? -second : second);
  const bool lost = second << down != low.magnitude;
  set_short(sum < 0 ? -sum : sum, sum < 0, high.exponent - up,
            shifted(high.radius, up) + shifted(low.radius, -down) + lost);
}

void Number::multiply_short(ShortBall other) {
  const ShortBall mine = ShortBall::of(*this);
  set_short(DoubleLimb{mine.magnitude} * other.magnitude, mine.negative != other.negative,
            mine.exponent + other.exponent,
            mine.magnitude * other.radius + (other.magnitude + other.radius) * mine.radius);
}

Number& Number::add(const Number& other, bool subtracting) {
  if (other.is_zero()) return *this;
  if (is_zero()) {
    *this = other;
    if (subtracting) negate();
    return *this;
  }
  if (is_short() && other.is_short()) {
    ShortBall addend = ShortBall::of(other);
    addend.negative ^= subtracting;
    add_short(addend);
    return *this;
  }
  static thread_local Number addend;
  addend = other;
  if (subtracting) addend.negate();
  if ((precision_ = std::max(precision_, other.precision_))) {
    const auto least = [&](const Number& each) {
      const std::int64_t bits =
          each.radius_ > 0 ? bits_of(each.radius_) - 2 * kRadiusBits : -(1 << 30);
      return std::max(top_of(each) - precision_ - 8, each.exponent_ + bits);
    };
    const std::int64_t exponent =
        std::max({std::min(exponent_, addend.exponent_), least(*this), least(addend)});
    move_to_exponent(exponent);
    addend.move_to_exponent(exponent);
    radius_ = (radius_ + addend.radius_) * kUpwards;
  }
  real_ += addend.real_;
  imaginary_ += addend.imaginary_;
  precision_ ? round() : classify();
  return *this;
}

void Number::multiply_midpoint(const Number& other) {
  if (other.is_real()) {
    imaginary_ *= other.real_;
    real_ *= other.real_;
    return;
  }
  static thread_local Integer to_real, to_imaginary;
  (to_real = imaginary_) *= other.imaginary_;
  (to_imaginary = real_) *= other.imaginary_;
  (imaginary_ *= other.real_) += to_imaginary;
  (real_ *= other.real_) -= to_real;
}

Number& Number::multiply(const Number& other) {
  if (is_zero() || other.is_zero()) return *this = 0;
  if (is_short() && other.is_short()) {
    multiply_short(ShortBall::of(other));
    return *this;
  }
  precision_ = std::max(precision_, other.precision_);
  if (!precision_) {
    multiply_midpoint(other);
    classify();
    return *this;
  }
  // Each midpoint meets the other's radius. The product drops `shift` bits to keep that in range.
  const std::int64_t bits = bit_length(), other_bits = other.bit_length();
  const std::int64_t reach = std::max(other.radius_ > 0 ? bits : 0, radius_ > 0 ? other_bits : 0);
  const std::int64_t shift = std::max<std::int64_t>(0, reach - 4 * kRadiusBits);
  const double spread = shifted(relative_modulus(*this) * other.radius_, bits - shift) +
                        shifted(relative_modulus(other) * radius_, other_bits - shift) +
                        shifted(radius_ * other.radius_, -shift);
  exponent_ += other.exponent_;
  multiply_midpoint(other);
  radius_ = 0;
  move_to_exponent(exponent_ + shift);
  radius_ = (radius_ + spread) * kUpwards;
  round();
  return *this;
}

Number& Number::multiply(Stored other) {
  if (other.form == kShortBall && is_short()) {
    multiply_short(ShortBall::of(other.words));
    return *this;
  }
  static thread_local Number factor;
  factor.load(other);
  return *this *= factor;
}

Number& Number::operator<<=(std::size_t bits) {
  if (precision_) {
    exponent_ += bits;
  } else {
    real_ <<= bits;
    imaginary_ <<= bits;
  }
  return *this;
}

// A short ball is one word of exponent, sign and radius, and its limb. Any other number is three
// words of sizes, exponent and radius, and its two parts.
bool Number::stores_short() const {
  return is_short() && !real_.is_zero() && exponent_ == std::int32_t(exponent_);
}

std::size_t Number::header_words() const { return stores_short() ? 1 : 3; }

unsigned Number::store(Limb* words) const {
  const std::span<const Limb> real = real_.magnitude();
  if (is_integer_) {
    std::ranges::copy(real, words);
    return is_negative() ? kNegative : kPositive;
  }
  if (stores_short()) {
    const auto radius = std::bit_cast<std::uint32_t>(float(radius_ * (1 + 0x1p-23)));
    words[0] = Limb(exponent_) << 32 | Limb{is_negative()} << 31 | radius;
    words[1] = real[0];
    return kShortBall;
  }
  words[0] =
      Limb{precision_} << 32 | real.size() << 2 | is_negative() << 1 | imaginary_.is_negative();
  words[1] = exponent_;
  words[2] = std::bit_cast<Limb>(radius_);
  std::ranges::copy(imaginary_.magnitude(), std::ranges::copy(real, words + 3).out);
  return kAnyNumber;
}

void Number::load(Stored stored) {
  const std::span<const Limb> words = stored.words;
  keep_only_real();
  if (stored.form == kShortBall) {
    const ShortBall ball = ShortBall::of(words);
    set_short(ball.magnitude, ball.negative, ball.exponent, ball.radius);
  } else if (stored.form == kAnyNumber) {
    const std::size_t real_size = std::uint32_t(words[0]) >> 2;
    real_.assign(words.subspan(3, real_size), words[0] & 2);
    imaginary_.assign(words.subspan(3 + real_size), words[0] & 1);
    is_integer_ = false;
    precision_ = words[0] >> 32;
    exponent_ = words[1];
    radius_ = std::bit_cast<double>(words[2]);
  } else {
    real_.assign(words, stored.form == kNegative);
  }
}

}  // namespace ienerve
