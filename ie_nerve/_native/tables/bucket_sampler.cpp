// Exact samples from rounded tables, which spares the long numbers of exact ones.
//
// Read each computed entry as the upper end of its ball. The terms of a bucket then sum to at most
// the entry that the bucket has left. Each value is drawn with its term over that entry as its
// chance, and with what remains the attempt fails. Along a model all computed entries cancel, and
// leave its exact weight over the product of the roots.
//
// A draw compares a uniform number with the sums of the terms. Doubles nearly always settle that.
// Where they come too close, whole numbers do.
#include "tables/pass.hpp"
#include "tables/sampler.hpp"

namespace ienerve::tables {
namespace {

constexpr int kDoubleBits = 53;

Dyadic operator*(Dyadic left, const Dyadic& right) {
  return {std::move(left.mantissa *= right.mantissa), left.exponent + right.exponent};
}

// The exponent must be no larger than its own.
Integer in_units(Dyadic number, std::int64_t exponent) {
  return std::move(number.mantissa <<= number.exponent - exponent);
}

Dyadic operator+(const Dyadic& left, const Dyadic& right) {
  const std::int64_t exponent = std::min(left.exponent, right.exponent);
  return {in_units(left, exponent) + in_units(right, exponent), exponent};
}

Dyadic upper_end(const Table& table, std::size_t index) { return {table.entry(index).real()}; }

Dyadic upper_end(const RoundedTable& table, std::size_t index) {
  Dyadic sum{0, table.exponent};
  for (std::size_t plane = 0; plane < 3; plane++) {
    int exponent = 0;
    const double fraction = std::frexp(table.planes()[plane * table.size() + index], &exponent);
    sum = sum + Dyadic{std::int64_t(std::ldexp(fraction, kDoubleBits)),
                       table.exponent + exponent - kDoubleBits};
  }
  return sum;
}

template <class Table>
class BucketSampler final : public Sampler {
  using Index = typename Pass<Table>::Index;
  using Values = std::vector<std::uint32_t>;

 public:
  BucketSampler(const Plan& plan, Fixed fixed, Budget& budget)
      : plan_(plan), fixed_(std::move(fixed)), pass_(plan_, fixed_, budget) {
    std::unordered_map<Index, std::vector<Input>> merged;
    for (const auto& step : pass_.steps) {
      std::vector<Input> inputs;
      for (const Index each : {step.left, step.right}) {
        auto found = merged.extract(each);
        std::vector<Input> own = found ? std::move(found.mapped()) : std::vector{input(each)};
        if (own.size() > inputs.size()) std::swap(own, inputs);
        inputs.insert(inputs.end(), own.begin(), own.end());
      }
      if (step.fold == Fold::keep)
        merged[step.result] = std::move(inputs);
      else
        buckets_.push_back(
            {step.scope.back(), std::move(inputs), step.clauses, input(step.result)});
    }
  }

  // Whether at least about half of the attempts succeed. Only an underflow makes a ball wider.
  bool is_tight() const {
    const Number& count = pass_.count;
    return count.is_zero() || 3 * count.radius() <= count.real().to_double(0);
  }

  Dyadic bound() const override {
    if (pass_.count.is_zero()) return {};
    Dyadic product{pass_.fixed_weight.real()};
    for (const Index root : pass_.roots) product = product * input(root).exactly(0);
    return product;
  }

  compiled::Columns draw(std::size_t attempts, compiled::Random& random,
                         Control& control) const override {
    if (pass_.count.is_zero()) throw std::domain_error("there is nothing to draw");
    const Network& network = *plan_.network;
    compiled::Columns columns(network.shown + 1, attempts);
    Values values(plan_.kinds.size());
    for (const auto& [variable, value] : fixed_) values[variable] = value;
    for (std::size_t lane = 0; lane < attempts && !control.should_stop(); lane++) {
      if (!draw_values(values, random)) continue;
      const auto flip = [&](Variable column) { columns[column][lane / 64] ^= bit_of(lane); };
      flip(network.shown);
      for (Variable variable = 0; variable < values.size(); variable++)
        if (values[variable] && plan_.has_origin(variable)) flip(plan_.origin[variable]);
      for (const Factor& factor : network.factors) {
        std::size_t index = 0;
        for (auto axis = factor.scope.rbegin(); axis != factor.scope.rend(); axis++)
          index = index * axis->size + values[plan_.step_of[axis->variable]];
        for (const Literal head : factor.heads[factor.codes[index]]) flip(variable_of(head));
      }
    }
    for (const Factor& factor : network.factors)
      for (std::size_t code = 0; code < factor.heads.size(); code++)
        for (const Literal head : factor.heads[code])
          for (std::size_t word = 0; is_negative(head) && word < columns.words; word++)
            columns[variable_of(head)][word] ^= compiled::used_lanes(attempts, word);
    return columns;
  }

 private:
  struct Input {
    const Table* table;
    const typename Pass<Table>::Given* given;  // Null for a computed table.

    std::size_t index(const Values& values) const {
      std::size_t index = 0;
      for (auto axis = table->scope.rbegin(); axis != table->scope.rend(); axis++)
        index = index * axis->size + values[axis->variable];
      return index;
    }
    Dyadic exactly(std::size_t index) const {
      return given ? Dyadic{given->palette[given->codes[index]].real()} : upper_end(*table, index);
    }
  };
  struct Bucket {
    Axis axis;
    std::vector<Input> inputs;
    std::span<const Clause> clauses;
    Input result;
  };
  // A draw gives this in place of a value if the attempt fails.
  static constexpr std::uint32_t kFailed = ~0u;

  Input input(Index table) const {
    const auto given = pass_.givens.find(table);
    return {&pass_.table(table), given == pass_.givens.end() ? nullptr : &given->second};
  }

  static bool allows(const Bucket& bucket, const Values& values) {
    return std::ranges::all_of(bucket.clauses, [&](const Clause& clause) {
      return std::ranges::any_of(
          clause, [&](Literal each) { return values[variable_of(each)] != is_negative(each); });
    });
  }

  bool draw_values(Values& values, compiled::Random& random) const {
    for (auto bucket = buckets_.rbegin(); bucket != buckets_.rend(); bucket++) {
      const std::int64_t leading_bits = random.fair() >> (64 - kDoubleBits);
      std::optional<std::uint32_t> value;
      if constexpr (std::is_same_v<Table, RoundedTable>)
        value = by_doubles(*bucket, values, std::ldexp(leading_bits, -kDoubleBits));
      if (!value) value = by_integers(*bucket, values, leading_bits, random);
      if ((values[bucket->axis.variable] = *value) == kFailed) return false;
    }
    return true;
  }

  // None if the uniform number is too close to the end of a value's share.
  std::optional<std::uint32_t> by_doubles(const Bucket& bucket, Values& values,
                                          double uniform) const {
    const auto ends = [&](const Input& each) {
      const double* const high = each.table->planes() + each.index(values);
      const double radius = high[2 * each.table->size()];
      return std::pair(std::max(0.0, *high - radius), *high + radius);
    };
    const auto [least_whole, most_whole] = ends(bucket.result);
    if (least_whole == 0) return std::nullopt;
    const double margin = plan_.tuning.draw_margin * (bucket.inputs.size() + bucket.axis.size);
    double least_sum = 0, most_sum = 0;
    for (std::uint32_t value = 0; value < bucket.axis.size; value++) {
      values[bucket.axis.variable] = value;
      if (!allows(bucket, values)) continue;
      double least = 1 / most_whole, most = 1 / least_whole;
      std::int64_t exponent = -bucket.result.table->exponent;
      for (auto each = bucket.inputs.begin(); each != bucket.inputs.end() && most > 0; each++) {
        if (most < 0x1p-250 || most > 0x1p250) {  // The next product could leave the range.
          int shift = 0;
          most = std::frexp(most, &shift);
          least = std::ldexp(least, -shift);
          exponent += shift;
        }
        const auto [lower, upper] = ends(*each);
        least *= lower, most *= upper, exponent += each->table->exponent;
      }
      if (most == 0) continue;
      exponent = std::clamp<std::int64_t>(exponent, -4000, 4000);
      least_sum += std::ldexp(least, exponent);
      most_sum += std::ldexp(most, exponent);
      if (uniform < least_sum - margin) return value;
      if (uniform < most_sum + margin) break;
    }
    return std::nullopt;
  }

  // The uniform number begins with these bits, and its further ones are drawn as needed.
  std::uint32_t by_integers(const Bucket& bucket, Values& values, std::int64_t leading_bits,
                            compiled::Random& random) const {
    const Dyadic whole = bucket.result.exactly(bucket.result.index(values));
    std::vector<Dyadic> terms;
    std::int64_t unit = whole.exponent;
    for (std::uint32_t value = 0; value < bucket.axis.size; value++) {
      values[bucket.axis.variable] = value;
      Dyadic& term = terms.emplace_back(Dyadic{allows(bucket, values), kDoubleBits});
      for (const Input& each : bucket.inputs) term = term * each.exactly(each.index(values));
      unit = std::min(unit, term.exponent);
    }
    // The leading bits leave an interval as long as `open`, which starts after `ahead`.
    Integer open = in_units(whole, unit), ahead = open * leading_bits;
    for (std::uint32_t value = 0; value < terms.size(); value++) {
      ahead -= in_units(terms[value], unit);
      if (!ahead.is_negative()) continue;
      ahead.negate();
      if ((open - ahead).is_negative() || random.chance(ahead, open)) return value;
      open -= std::exchange(ahead, 0);
    }
    return kFailed;
  }

  const Plan plan_;
  const Fixed fixed_;
  const Pass<Table> pass_;
  std::vector<Bucket> buckets_;
};

}  // namespace

std::unique_ptr<Sampler> make_bucket_sampler(const Plan& plan, Fixed fixed, Budget& budget) {
  if (auto rounded = std::make_unique<BucketSampler<RoundedTable>>(plan, fixed, budget);
      rounded->is_tight())
    return rounded;
  return std::make_unique<BucketSampler<Table>>(plan, std::move(fixed), budget);
}

}  // namespace ienerve::tables
