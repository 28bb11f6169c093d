// The sums and products here recover their rounding errors, so the build must not fuse them.
#include "tables/rounded_table.hpp"

#include <cmath>

#include "common/simd.hpp"
#include "tables/blocks.hpp"

namespace ienerve::tables {
namespace {

// Of a term's magnitude: its product and its part of a sum of two lose less than 2^-102 together.
constexpr double kLoss = 0x1p-100;
// Covers the low parts, and the roundings in the radius of such a sum.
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

// A block's entries, padded to a whole number of vectors.
struct alignas(64) Planes {
  static std::size_t padded(std::size_t size) { return (size + 7) / 8 * 8; }

  double high[kBlockSize], low[kBlockSize], radius[kBlockSize];
};

// One factor of a product, scaled so that its entries are at most 1.
struct ScaledOperand : Operand<double> {
  ScaledOperand(const RoundedTable& table, const Blocks& blocks)
      : Operand(table.planes(), table.scope, 1, blocks), plane(table.size()) {
    int top = 0;
    std::frexp(table.largest, &top);
    scale = std::ldexp(1, -top);
    exponent = table.exponent + top;
  }

  // Whether any is not 0.
  bool copy(const double* start, std::size_t size, double* __restrict target) const {
    const double factor = scale;
    std::fill_n(target + Planes::padded(size) - 8, 8, 0);
    if (contiguous)
      for (std::size_t i = 0; i < size; i++) target[i] = factor * start[i];
    else
      for (std::size_t i = 0; i < size; i++) target[i] = factor * start[offsets[i]];
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < size; i++) bits |= std::bit_cast<std::uint64_t>(target[i]);
    return bits;
  }

  std::size_t plane;
  double scale;
  std::int64_t exponent;
};

// A block is copied again only when it changes.
struct GatheredPlanes {
  // Null if all its entries are exactly 0, as most are in a network with many impossible values.
  const Planes* of(const ScaledOperand& operand, std::uint64_t digits, std::size_t size) {
    if (const double* const start = operand.at(digits); start != source || size > length) {
      source = start, length = size;
      is_zero = !operand.copy(start, size, planes.high);
      is_zero &= !operand.copy(start + 2 * operand.plane, size, planes.radius);
      if (!is_zero) operand.copy(start + operand.plane, size, planes.low);
    }
    return is_zero ? nullptr : &planes;
  }

  Planes planes;
  const double* source = nullptr;
  std::size_t length = 0;
  bool is_zero = false;
};

class Multiplication {
 public:
  Multiplication(const Product<RoundedTable>& product, RoundedTable& result)
      : blocks(product),
        left(product.left, blocks),
        right(product.right, blocks),
        fold_(product.fold),
        loss_(kLoss * ((blocks.terms + 1) / 2)),
        upwards_(kUpwards + 0x1p-52 * blocks.terms),
        is_right_smaller_(right.plane < left.plane),
        result_(result) {}

  // The bits of a double that is not negative are ordered as it is, and integers vectorise.
  void fill(std::uint64_t first, std::uint64_t last, std::int64_t& largest_bits) const {
    ByTerm<GatheredPlanes> gathered(blocks.terms);
    const ScaledOperand &small = is_right_smaller_ ? right : left,
                        &large = is_right_smaller_ ? left : right;
    std::int64_t largest = largest_bits;
    Planes sum;
    for (std::uint64_t number = first; number < last; number++) {
      const Block block = blocks[number];
      const std::size_t size = block.size, padded = Planes::padded(size);
      for (double* plane : {sum.high, sum.low, sum.radius}) std::fill_n(plane, kBlockSize, 0);
      for (std::uint32_t term = 0; term < blocks.terms; term++) {
        const std::uint64_t source = blocks.digits(block, term), places = blocks.allowed(source);
        const Planes* const one = places ? gathered.left(term).of(small, source, size) : nullptr;
        if (const Planes* const other =
                one ? gathered.right(term).of(large, source, size) : nullptr)
          add(*one, *other, padded, places, term && fold_ == Fold::subtract ? -1 : 1, sum);
      }
      if (fold_ == Fold::either)
        for (std::size_t i = 0; i < size; i++)
          sum.high[i] = sum.radius[i] != 0, sum.low[i] = sum.radius[i] = 0;
      double* __restrict const high = result_.planes() + block.start;
      double* __restrict const low = high + result_.size();
      double* __restrict const radius = low + result_.size();
      for (std::size_t i = 0; i < size; i++) {
        high[i] = sum.high[i], low[i] = sum.low[i], radius[i] = sum.radius[i];
        largest =
            std::max(largest, std::bit_cast<std::int64_t>(std::abs(sum.high[i]) + sum.radius[i]));
      }
    }
    largest_bits = largest;
  }

  const Blocks blocks;
  const ScaledOperand left, right;

 private:
  void add(const Planes& one, const Planes& other, std::size_t size, std::uint64_t places,
           double sign, Planes& __restrict target) const {
    const double loss = loss_, upwards = upwards_;
    for (std::size_t i = 0; i < size; i++) {
      const double factor =
          std::bit_cast<double>(std::bit_cast<std::uint64_t>(sign) & -(places >> i & 1));
      const double a = factor * one.high[i], b = other.high[i];
      const double a_low = factor * one.low[i], b_low = other.low[i];
      const double a_radius = std::abs(factor) * one.radius[i], b_radius = other.radius[i];
      const double term = a * b;
      const double rest = std::fma(a, b, -term) + std::fma(a, b_low, a_low * b);
      const Sum sum = two_sum(target.high[i], term);
      const Sum tidy = two_sum(sum.rounded, sum.error + (target.low[i] + rest));
      target.high[i] = tidy.rounded;
      target.low[i] = tidy.error;
      const double b_most = std::abs(b) + b_radius;
      const std::uint64_t is_not_zero = (std::abs(a) + a_radius) * b_most != 0;
      const double least =
          std::bit_cast<double>(std::bit_cast<std::uint64_t>(kLeastRadius) & -is_not_zero);
      target.radius[i] +=
          upwards * (std::abs(a) * b_radius + a_radius * b_most + (loss * std::abs(term) + least));
    }
  }

  const Fold fold_;
  const double loss_, upwards_;  // Each further addition rounds all earlier terms again.
  const bool is_right_smaller_;  // That one is looked at first, since its zeros spare the other.
  RoundedTable& result_;
};

#if defined(__x86_64__)
__attribute__((target(IENERVE_AVX2 ",fma"),
               flatten)) void fill_fused(const Multiplication& multiplication, std::uint64_t first,
                                         std::uint64_t last, std::int64_t& largest_bits) {
  multiplication.fill(first, last, largest_bits);
}

__attribute__((target(IENERVE_AVX512 ",fma"), flatten)) void fill_widest(
    const Multiplication& multiplication, std::uint64_t first, std::uint64_t last,
    std::int64_t& largest_bits) {
  multiplication.fill(first, last, largest_bits);
}
#endif

void fill(const Multiplication& multiplication, std::uint64_t first, std::uint64_t last,
          std::int64_t& largest_bits) {
#if defined(__x86_64__)
  if (active_simd != Simd::portable && __builtin_cpu_supports("fma"))
    return (active_simd == Simd::avx512 ? fill_widest : fill_fused)(multiplication, first, last,
                                                                    largest_bits);
#endif
  multiplication.fill(first, last, largest_bits);
}

}  // namespace

RoundedTable::RoundedTable(Scope variables)
    : scope(std::move(variables)), block(3 * entries_of(scope)) {}

RoundedTable::RoundedTable(Scope variables, std::span<const Number> palette,
                           std::span<const std::uint32_t> codes)
    : RoundedTable(std::move(variables)) {
  bool any = false;
  for (const Number& entry : palette)
    if (!entry.is_zero()) {
      const std::int64_t own = entry.scaled().exponent;
      exponent = std::exchange(any, true) ? std::max(exponent, own) : own;
    }
  const auto in_units = [&](double value, std::int64_t own) {
    return std::ldexp(value, std::clamp<std::int64_t>(own - exponent, -4000, 4000));
  };
  std::vector<std::array<double, 3>> converted;
  converted.reserve(palette.size());
  for (const Number& entry : palette) {
    const Scaled top = entry.scaled();
    const Scaled rest = (entry - exactly(top.real, top.exponent)).scaled();
    const Sum sum = two_sum(in_units(top.real, top.exponent), in_units(rest.real, rest.exponent));
    const double radius =
        entry.is_zero() ? 0 : kUpwards * (in_units(rest.radius, rest.exponent) + kLeastRadius);
    converted.push_back({sum.rounded, sum.error, radius});
    largest = std::max(largest, std::abs(sum.rounded) + radius);
  }
  for (std::size_t plane = 0; plane < 3; plane++)
    for (std::size_t index = 0; index < codes.size(); index++)
      planes()[plane * size() + index] = converted[codes[index]][plane];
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
