// The sums and products here recover their rounding errors, so the build must not fuse them.
#include "tables/rounded_table.hpp"

#include <cmath>

#include "common/simd.hpp"

namespace ienerve::tables {
namespace {

// Of a term's magnitude: its product and its part of a sum lose less than 2^-102 together.
constexpr double kLoss = 0x1p-100;
// Covers the low parts, and the roundings in a radius.
constexpr double kUpwards = 1 + 0x1p-45;
// Added to the radius of all but exact zeros. It covers underflow, and its square is no denormal.
constexpr double kLeastRadius = 0x1p-480;

struct Sum {
  double rounded, error;
};

inline Sum two_sum(double first, double second) {
  const double rounded = first + second, taken = rounded - first;
  return {rounded, (first - (rounded - taken)) + (second - taken)};
}

Number exactly(double value, std::int64_t exponent) {
  return value == 0 ? Number(0) : Number(Scaled{value, 0, 0, exponent}, 128);
}

// One factor of a product, scaled so that its entries are at most 1.
struct Factor {
  Factor(const RoundedTable& table, std::span<const Variable> scope, std::size_t low_bits)
      : operand(table.planes(), table.scope, 1, scope, low_bits), plane(table.size()) {
    int top = 0;
    std::frexp(table.largest, &top);
    scale = std::ldexp(1, -top);
    exponent = table.exponent + top;
  }

  Operand<double> operand;
  std::size_t plane;
  double scale;
  std::int64_t exponent;
};

struct Planes {
  const double *high, *low, *radius;
};

struct GatheredPlanes {
  Planes of(const Factor& factor, std::uint64_t block, std::size_t size) {
    const double* const start = factor.operand.at(block);
    return {each[0].of(factor.operand, start, size),
            each[1].of(factor.operand, start + factor.plane, size),
            each[2].of(factor.operand, start + 2 * factor.plane, size)};
  }

  Gathered<double> each[3];
};

class Multiplication {
 public:
  Multiplication(const Product<RoundedTable>& product, RoundedTable& result)
      : blocks(product),
        left(product.left, product.scope, blocks.low_bits),
        right(product.right, product.scope, blocks.low_bits),
        fold_(product.fold),
        result_(result) {}

  // The bits of a double that is not negative are ordered as it is, and integers vectorise.
  void fill(std::uint64_t first, std::uint64_t last, std::int64_t& largest_bits) const {
    GatheredPlanes gathered[2][2];
    const std::size_t size = blocks.size;
    std::int64_t largest = largest_bits;
    for (std::uint64_t block = first; block < last; block++) {
      double* const high = result_.planes() + block * size;
      double* const low = high + result_.size();
      double* const radius = low + result_.size();
      for (double* plane : {high, low, radius}) std::fill_n(plane, size, 0);
      for (const int half : {0, 1}) {
        const std::uint64_t source = block + half * blocks.count;
        if (const std::uint64_t places = blocks.allowed(source))
          add(gathered[half][0].of(left, source, size), gathered[half][1].of(right, source, size),
              places, half && fold_ == Fold::subtract ? -1 : 1, high, low, radius);
      }
      if (fold_ == Fold::either)
        for (std::size_t i = 0; i < size; i++) high[i] = radius[i] != 0, low[i] = radius[i] = 0;
      for (std::size_t i = 0; i < size; i++)
        largest = std::max(largest, std::bit_cast<std::int64_t>(std::abs(high[i]) + radius[i]));
    }
    largest_bits = largest;
  }

  const Blocks blocks;
  const Factor left, right;

 private:
  void add(Planes one, Planes other, std::uint64_t places, double sign, double* __restrict high,
           double* __restrict low, double* __restrict radius) const {
    const auto scale_bits = std::bit_cast<std::uint64_t>(left.scale);
    const double other_scale = sign * right.scale;
    for (std::size_t i = 0, size = blocks.size; i < size; i++) {
      const double scale = std::bit_cast<double>(scale_bits & -(places >> i & 1));
      const double a = scale * one.high[i], b = other_scale * other.high[i];
      const double a_low = scale * one.low[i], b_low = other_scale * other.low[i];
      const double a_radius = scale * one.radius[i];
      const double b_radius = std::abs(other_scale) * other.radius[i];
      const double term = a * b;
      const double rest = std::fma(a, b, -term) + std::fma(a, b_low, a_low * b);
      const Sum sum = two_sum(high[i], term);
      const Sum tidy = two_sum(sum.rounded, sum.error + (low[i] + rest));
      high[i] = tidy.rounded;
      low[i] = tidy.error;
      const double b_most = std::abs(b) + b_radius;
      const std::uint64_t is_not_zero = (std::abs(a) + a_radius) * b_most != 0;
      const double least =
          std::bit_cast<double>(std::bit_cast<std::uint64_t>(kLeastRadius) & -is_not_zero);
      radius[i] += kUpwards *
                   (std::abs(a) * b_radius + a_radius * b_most + (kLoss * std::abs(term) + least));
    }
  }

  const Fold fold_;
  RoundedTable& result_;
};

#if defined(__x86_64__)
__attribute__((target(IENERVE_AVX2 ",fma"),
               flatten)) void fill_fused(const Multiplication& multiplication, std::uint64_t first,
                                         std::uint64_t last, std::int64_t& largest_bits) {
  multiplication.fill(first, last, largest_bits);
}
#endif

void fill(const Multiplication& multiplication, std::uint64_t first, std::uint64_t last,
          std::int64_t& largest_bits) {
#if defined(__x86_64__)
  if (active_simd != Simd::portable && __builtin_cpu_supports("fma"))
    return fill_fused(multiplication, first, last, largest_bits);
#endif
  multiplication.fill(first, last, largest_bits);
}

}  // namespace

RoundedTable::RoundedTable(Scope variables) : scope(std::move(variables)), block(3 * size()) {}

RoundedTable::RoundedTable(Scope variables, std::span<const Number> entries)
    : RoundedTable(std::move(variables)) {
  bool any = false;
  for (const Number& entry : entries)
    if (!entry.is_zero()) {
      const std::int64_t own = entry.scaled().exponent;
      exponent = std::exchange(any, true) ? std::max(exponent, own) : own;
    }
  const auto in_units = [&](double value, std::int64_t own) {
    return std::ldexp(value, std::clamp<std::int64_t>(own - exponent, -4000, 4000));
  };
  double* target = planes();
  for (const Number& entry : entries) {
    const Scaled top = entry.scaled();
    const Scaled rest = (entry - exactly(top.real, top.exponent)).scaled();
    const Sum sum = two_sum(in_units(top.real, top.exponent), in_units(rest.real, rest.exponent));
    const double radius =
        entry.is_zero() ? 0 : kUpwards * (in_units(rest.radius, rest.exponent) + kLeastRadius);
    target[0] = sum.rounded;
    target[size()] = sum.error;
    target[2 * size()] = radius;
    largest = std::max(largest, std::abs(sum.rounded) + radius);
    target++;
  }
}

Number RoundedTable::entry(std::size_t index) const {
  const double* const start = planes() + index;
  const double high = start[0], low = start[size()], radius = start[2 * size()];
  if (high == 0 && radius == 0) return 0;
  return Number(Scaled{high, 0, 0, exponent}, kPrecision) +
         Number(Scaled{low, 0, radius, exponent}, kPrecision);
}

RoundedTable multiply(const Product<RoundedTable>& product, Control& control) {
  RoundedTable result(product.result_scope());
  const Multiplication multiplication(product, result);
  const auto largest = multiplication.blocks.fill_all(
      512, control, std::int64_t{0},
      [&](std::uint64_t first, std::uint64_t last, std::int64_t& largest_bits) {
        fill(multiplication, first, last, largest_bits);
      });
  result.largest = std::bit_cast<double>(std::ranges::max(largest));
  if (product.fold != Fold::either)
    result.exponent = multiplication.left.exponent + multiplication.right.exponent;
  return result;
}

}  // namespace ienerve::tables
