#include "circuits/tape.hpp"

#include <array>
#include <cmath>

namespace ienerve::circuits {
namespace {

// Montgomery's form: x is held as x * 2^64, so that a product needs no division.
class Residues {
 public:
  explicit Residues(Limb modulus) : modulus_(modulus), inverse_(modulus) {
    for (int doubling = 0; doubling < 5; doubling++) inverse_ *= 2 - modulus * inverse_;
  }

  Limb enter(Limb number) const { return (DoubleLimb{number} << 64) % modulus_; }

  // Divides by 2^64. It takes a sum of up to four products.
  Limb reduce(DoubleLimb number) const {
    const Limb high = number >> 64, other = DoubleLimb{Limb(number) * inverse_} * modulus_ >> 64;
    return std::min(high - other, high - other + modulus_);
  }
  Limb times(Limb left, Limb right) const { return reduce(DoubleLimb{left} * right); }
  Limb plus(Limb left, Limb right) const { return std::min(left + right, left + right - modulus_); }

 private:
  Limb modulus_, inverse_;
};

constexpr std::size_t kBlockBits = 7;

// Where a factor's entries are, for the entries of a product over `scope`.
struct Places {
  Places(std::span<const Variable> own, std::span<const Variable> scope) {
    std::size_t shared = 0;
    in_block[0] = 0;
    for (std::size_t bit = 0; bit < scope.size(); bit++) {
      const bool is_held = shared < own.size() && own[shared] == scope[bit];
      steps[bit] = is_held ? std::size_t{1} << shared++ : 0;
      for (std::size_t i = 0; bit < kBlockBits && i < 1u << bit; i++)
        in_block[i + (1 << bit)] = in_block[i] + steps[bit];
    }
    when_true = shared < own.size() ? std::size_t{1} << shared : 0;
  }

  std::size_t of(std::size_t entry) const {
    std::size_t place = 0;
    for (; entry; entry &= entry - 1) place += steps[std::countr_zero(entry)];
    return place;
  }

  std::array<std::size_t, 64> steps;
  std::array<std::uint32_t, 1 << kBlockBits> in_block;
  std::size_t when_true;  // The step of the variable that is summed out.
};

}  // namespace

Tape::Tape(const tables::Plan& plan, std::vector<Variable> fixed)
    : plan_(plan), fixed_(std::move(fixed)) {
  const Variable variables = plan.kinds.size();
  std::vector<std::vector<std::uint32_t>> buckets(variables + 1);
  const auto file = [&](std::uint32_t table) {
    const std::vector<Variable>& scope = tables_[table].scope;
    buckets[scope.empty() ? variables : scope.back()].push_back(table);
  };
  const auto add_leaf = [&](std::vector<Variable> scope, bool has_weights) {
    std::erase_if(scope, [&](Variable each) { return std::ranges::count(fixed_, each); });
    std::ranges::sort(scope, std::greater<>());
    file(add_table(std::move(scope), has_weights));
  };
  add_leaf({}, false);
  for (Variable variable = 0; variable < variables; variable++)
    add_leaf({variable}, plan.kinds[variable] == tables::Plan::Kind::shown);
  for (Clause clause : plan.clauses) {
    for (Literal& each : clause) each = variable_of(each);
    add_leaf(std::move(clause), false);
  }
  for (Variable variable = 0; variable < variables; variable++)
    if (!buckets[variable].empty()) file(add_bucket(std::move(buckets[variable]), variable));
  add_bucket(std::move(buckets[variables]), std::nullopt);
}

std::uint32_t Tape::add_table(std::vector<Variable> scope, bool has_weights) {
  const double size = std::ldexp(1, scope.size());
  tables_.push_back({std::move(scope), std::size_t(std::min(entries_, 1e18)), has_weights});
  entries_ += size;
  return tables_.size() - 1;
}

std::uint32_t Tape::add_product(std::uint32_t left, std::uint32_t right,
                                std::optional<Variable> summed) {
  std::vector<Variable> scope;
  std::ranges::set_union(tables_[left].scope, tables_[right].scope, std::back_inserter(scope),
                         std::greater<>());
  if (summed) scope.pop_back();
  const bool has_weights = tables_[left].has_weights || tables_[right].has_weights;
  products_.push_back({left, right, add_table(std::move(scope), has_weights), summed});
  return products_.back().result;
}

// The two smallest tables are multiplied first.
std::uint32_t Tape::add_bucket(std::vector<std::uint32_t> bucket, std::optional<Variable> summed) {
  const auto is_wider = [&](std::uint32_t left, std::uint32_t right) {
    const std::vector<Variable>&one = tables_[left].scope, &other = tables_[right].scope;
    return one.size() != other.size() ? one.size() > other.size() : one > other;
  };
  if (bucket.size() == 1) bucket.push_back(0);
  std::ranges::sort(bucket, is_wider);
  while (bucket.size() > 2) {
    const std::uint32_t merged = add_product(bucket.end()[-1], bucket.end()[-2], std::nullopt);
    bucket.resize(bucket.size() - 2);
    bucket.insert(std::ranges::upper_bound(bucket, merged, is_wider), merged);
  }
  return add_product(bucket[0], bucket[1], summed);
}

class Tape::Pass {
 public:
  Pass(const Tape& tape, std::span<const Limb> weights, Limb modulus, Control& control)
      : tape_(tape),
        residues_(modulus),
        one_(residues_.enter(1)),
        control_(control),
        values_(tape.entries_),
        slopes_(tape.entries_),
        is_true_(2 * tape.plan_.kinds.size()) {
    for (std::size_t step = 0; step < tape.plan_.kinds.size(); step++) {
      const bool is_selector = tape.plan_.kinds[step] == tables::Plan::Kind::selector;
      const Variable origin = tape.plan_.origin[step];
      weights_.push_back(residues_.enter(is_selector ? modulus - 1 : weights[positive(origin)]));
      weights_.push_back(residues_.enter(is_selector ? 1 : weights[negative(origin)]));
    }
  }

  // Bit i of `sides` says whether the i-th fixed variable is false.
  void add_to(std::vector<Limb>& sums, std::uint64_t sides) {
    for (const Variable variable : tape_.fixed_) {
      is_true_[positive(variable)] = !(is_true_[negative(variable)] = sides & 1);
      sides >>= 1;
    }
    fill_leaves();
    for (const Product& product : tape_.products_) multiply(product);
    const std::uint32_t root = tape_.products_.back().result;
    std::fill_n(slopes_.data(), slopes_.size(), 0);
    *slopes(root) = one_;
    for (std::size_t index = tape_.products_.size(); index--;) {
      const Product& product = tape_.products_[index];
      pass_back(product, product.left, product.right);
      pass_back(product, product.right, product.left);
    }

    const auto add = [&](Limb& sum, Limb held) {
      sum = residues_.plus(sum, residues_.reduce(held));
    };
    add(sums.back(), *values(root));
    for (Variable step = 0; step < tape_.plan_.kinds.size(); step++) {
      const Table& table = tape_.tables_[1 + step];
      if (table.has_weights && !is_true_[negative(step)])
        add(sums[tape_.plan_.origin[step]],
            residues_.times(slopes(1 + step)[table.scope.size()], weights_[positive(step)]));
    }
  }

 private:
  Limb* values(std::uint32_t table) { return values_.data() + tape_.tables_[table].start; }
  Limb* slopes(std::uint32_t table) { return slopes_.data() + tape_.tables_[table].start; }

  void fill_leaves() {
    std::uint32_t table = 0;
    *values(table++) = one_;
    for (Variable step = 0; step < tape_.plan_.kinds.size(); step++, table++) {
      values(table)[0] = weights_[is_true_[positive(step)] ? positive(step) : negative(step)];
      if (!tape_.tables_[table].scope.empty()) values(table)[1] = weights_[positive(step)];
    }
    for (const Clause& clause : tape_.plan_.clauses) {
      std::size_t size = 1, fails_at = 0;
      bool holds = false;
      for (auto each = clause.rbegin(); each != clause.rend(); each++) {
        holds |= is_true_[*each];
        if (is_true_[*each] || is_true_[negation(*each)]) continue;
        fails_at += is_negative(*each) * size;
        size *= 2;
      }
      std::fill_n(values(table), size, one_);
      values(table++)[fails_at] = holds ? one_ : 0;
    }
  }

  // Calls `visit` with each entry of the product, and its places in two factors.
  template <class Visit>
  void for_each_entry(const Product& product, const Places& one, const Places& other, Visit visit) {
    const std::size_t size = std::size_t{1} << tape_.tables_[product.result].scope.size();
    const std::size_t block = std::min(size, std::size_t{1} << kBlockBits);
    for (std::size_t first = 0; first < size && !stopped_; first += block) {
      const std::size_t here = one.of(first), there = other.of(first);
      for (std::size_t i = 0; i < block; i++)
        visit(first + i, here + one.in_block[i], there + other.in_block[i]);
      if (++blocks_ % 2048 == 0) stopped_ = control_.should_stop();
    }
  }

  Places places(std::uint32_t factor, const Product& product) const {
    return {tape_.tables_[factor].scope, tape_.tables_[product.result].scope};
  }

  void multiply(const Product& product) {
    const Places one = places(product.left, product), other = places(product.right, product);
    const Limb *left = values(product.left), *right = values(product.right);
    const Limb *left_true = left + one.when_true, *right_true = right + other.when_true;
    Limb* const result = values(product.result);
    for_each_entry(product, one, other,
                   [=, residues = residues_, sums = product.summed_out.has_value()](
                       std::size_t entry, std::size_t here, std::size_t there) {
                     DoubleLimb sum = DoubleLimb{left[here]} * right[there];
                     if (sums) sum += DoubleLimb{left_true[here]} * right_true[there];
                     result[entry] = residues.reduce(sum);
                   });
  }

  void pass_back(const Product& product, std::uint32_t factor, std::uint32_t partner) {
    if (!tape_.tables_[factor].has_weights) return;
    const Places one = places(factor, product), other = places(partner, product);
    const Limb* const source = slopes(product.result);
    for (int side = 0; side <= product.summed_out.has_value(); side++) {
      Limb* const target = slopes(factor) + side * one.when_true;
      const Limb* const values = this->values(partner) + side * other.when_true;
      for_each_entry(
          product, one, other,
          [=, residues = residues_](std::size_t entry, std::size_t here, std::size_t there) {
            target[here] =
                residues.plus(target[here], residues.times(source[entry], values[there]));
          });
    }
  }

  const Tape& tape_;
  const Residues residues_;
  const Limb one_;
  Control& control_;
  BigBlock values_, slopes_;
  std::vector<Limb> weights_;  // By literal of the plan.
  std::vector<bool> is_true_;  // The same.
  std::uint64_t blocks_ = 0;
  bool stopped_ = false;
};

std::vector<Limb> Tape::marginals(std::span<const Limb> weights, Limb modulus,
                                  Control& control) const {
  std::vector<Limb> sums(weights.size() / 2 + 1);
  Pass pass(*this, weights, modulus, control);
  for (std::uint64_t sides = 0; !(sides >> fixed_.size()) && !control.should_stop(); sides++)
    pass.add_to(sums, sides);
  return sums;
}

}  // namespace ienerve::circuits
