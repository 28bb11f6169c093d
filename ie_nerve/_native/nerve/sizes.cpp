// A cube with c counted literals, which leaves f counted variables and g others free, stands for
// x^c (1 + x)^f 2^g. So faces of one shape are equal terms, and are collected as Vertical Upgrade A
// collects those of one value. No polynomial is expanded before the end.
#include "nerve/sizes.hpp"

#include <map>

#include "nerve/share_pass.hpp"

namespace ienerve::nerve {
namespace {

using Cubes = __int128;

class ShapeSums {
 public:
  using Value = ShapeTable<Cubes>;
  static constexpr bool kTabulates = true;

  ShapeSums(const Problem& problem, const Clause& counted, const Tuning& tuning, Workspace& space)
      : tuning_(tuning), space_(space), shapes_(2 * problem.variables, kOther) {
    for (const Literal each : counted) shapes_[each] = kCounted, shapes_[negation(each)] = kNegated;
  }

  static std::size_t value_bytes() { return 1 << 16; }
  static Value whole(std::int64_t number) { return of_shape(0, number); }
  void negate(Value& value) const { multiply(value, whole(-1)); }
  void add(Value& sum, const Value& term) const { add_multiple(sum, term, 0, 1); }
  template <class Count>
  void multiply(Value& value, const ShapeTable<Count>& factor) const {
    Value product;
    value.for_each([&](Shape shape, Cubes cubes) { add_multiple(product, factor, shape, cubes); });
    value = std::move(product);
  }
  void narrow(Value& value, int variable, bool truth) const {
    multiply(value, of_shape(shapes_[positive(variable) + !truth], 1));
  }
  static void tally(int, bool, const Value&) {}

  static WalkCost cost(const Terms& terms, double, bool) {
    return {.face = size_face_cost(terms.words())};
  }

  TermsLeft walk(const Terms& terms, double, Value& weight, bool) {
    if (!space_.kernels.size_walk(terms, counted_in(terms), walk_work(tuning_).most, tally_,
                                  space_))
      return std::nullopt;
    multiply(weight, tally_);
    return 0;
  }

  void tabulate(const Terms& terms, Value& weight) {
    const Counted counted = counted_in(terms);
    std::int64_t counts[kMaxTableVariables + 1];
    space_.kernels.uncovered(terms, space_);
    space_.kernels.uncovered_by_size(terms.variables, counted, counts, space_);
    const int most = std::popcount(counted.variables[0]);
    const Shape others = kOther * (terms.variables - most);
    Value models;
    for (int size = 0; size <= most; size++)
      if (counts[size]) models[others + kCounted * size + kNegated * (most - size)] = counts[size];
    multiply(weight, models);
  }

 private:
  static Value of_shape(Shape shape, Cubes cubes) {
    Value value;
    value[shape] = cubes;
    return value;
  }

  // Only products of many groups could have more cubes than that, and other engines take those.
  template <class Count>
  void add_multiple(Value& sum, const ShapeTable<Count>& term, Shape shape, Cubes factor) const {
    term.for_each([&](Shape own, Cubes cubes) {
      Cubes& total = sum[shape + own];
      if (__builtin_mul_overflow(cubes, factor, &cubes) ||
          __builtin_add_overflow(total, cubes, &total))
        throw std::bad_alloc();
    });
    space_.meter.spend(30 + 15.0 * term.size());
  }

  Counted counted_in(const Terms& terms) const {
    Counted counted{std::vector<Word>(terms.words() + 1), std::vector<Word>(terms.words() + 1)};
    for (int variable = 0; variable < terms.variables; variable++) {
      const Shape when_true = shapes_[positive(terms.names[variable])];
      if (when_true != kOther) counted.variables[variable / 64] |= bit_at(variable);
      if (when_true == kCounted) counted.values[variable / 64] |= bit_at(variable);
    }
    return counted;
  }

  const Tuning& tuning_;
  Workspace& space_;
  std::vector<Shape> shapes_;  // By literal.
  SizeTally tally_;
};

// By Horner's rule in 1 + x.
Polynomial expanded(const ShapeSums::Value& sums, std::size_t counted, std::size_t others) {
  std::map<std::size_t, Polynomial, std::greater<>> by_free{{counted, {}}};
  sums.for_each([&](Shape shape, Cubes cubes) {
    const DoubleLimb magnitude = cubes < 0 ? -DoubleLimb(cubes) : cubes;
    const Limb limbs[] = {Limb(magnitude), Limb(magnitude >> 64)};
    const std::size_t ones = shape % kNegated, zeros = shape % kOther / kNegated;
    Polynomial term(Integer(limbs, cubes < 0));
    term.coefficients[0] <<= others - shape / kOther;
    term.lowest = ones;
    by_free[counted - ones - zeros].add(term, 0);
  });
  Polynomial sum;
  for (const auto& [free, terms] : by_free) {
    interruption_point();
    sum.add_free(std::exchange(counted, free) - free, 0);
    sum.add(terms, 0);
  }
  sum.add_free(counted, 0);
  return sum;
}

}  // namespace

std::optional<Polynomial> sizes(const Problem& problem, const Clause& counted, const Tuning& tuning,
                                Control& control) try {
  if (problem.variables >> kShapeBits) throw std::bad_alloc();
  const auto sums =
      SharePass<ShapeSums>(problem, tuning, control, counted).run(ShapeSums::whole(1), false);
  return expanded(sums, counted.size(), problem.variables - counted.size());
} catch (const Stopped&) {
  return std::nullopt;
}

}  // namespace ienerve::nerve
