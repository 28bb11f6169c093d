#include "bdd/tabulation.hpp"

#include <bit>
#include <cmath>

#include "bdd/track.hpp"
#include "bdd/weigh.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::uint32_t kPrivate = ~0u;

class Counts {
 public:
  using Value = Number;

  explicit Counts(const Problem& problem) {
    for (Literal literal = 0; literal < 2 * problem.weights.size(); literal++)
      weights_.push_back(weight_of(problem, literal));
  }

  // These return their ticks.
  std::int64_t multiply(Number& product, const Number& factor) {
    product *= factor;
    longest_ = std::max(longest_, product.limbs());
    return 25 + 2 * product.limbs() * factor.limbs();
  }
  std::int64_t decide(Variable variable, const Number& low, const Number& high, Number& sum) {
    sum = low;
    if (weights_.empty()) return sum += high, 20 + sum.limbs();
    sum *= weights_[negative(variable)];
    sum += (scratch_ = high) *= weights_[positive(variable)];
    return 80 + 4 * sum.limbs() * weights_[positive(variable)].limbs();
  }

  static bool is_one(const Number& number) { return number.is_one(); }
  std::size_t bytes(std::size_t values) const {
    return values * (sizeof(Number) + 16 * longest_ + 16);
  }

 private:
  std::vector<Number> weights_;  // By literal; empty if all are 1.
  Number scratch_;
  std::size_t longest_ = 1;
};

class Gates {
 public:
  using Value = compiled::Node;

  explicit Gates(const Problem& problem) : circuit(problem.shown()) {}

  std::int64_t multiply(Value& product, Value factor) {
    product = circuit.product(std::array{product, factor});
    return 30;
  }
  std::int64_t decide(Variable variable, Value low, Value high, Value& sum) {
    circuit.open_gate();
    for (const bool value : {true, false}) {
      circuit.add_literal(positive(variable) + !value);
      circuit.add(value ? high : low);
      circuit.end_term();
    }
    sum = circuit.close_gate();
    return 40;
  }

  static bool is_one(Value node) { return node == compiled::kTrue; }
  std::size_t bytes(std::size_t values) const { return values * sizeof(Value) + circuit.bytes(); }

  compiled::Circuit circuit;
};

template <class Algebra>
class Tables final : public Tabulation {
  using Value = Algebra::Value;

 public:
  Tables(const Factors& factors, const Problem& problem, std::vector<Variable> shared)
      : algebra_(problem),
        factors_(factors),
        shared_(std::move(shared)),
        places_(problem.variables, kPrivate),
        unfolded_(std::size_t{1} << shared_.size()) {
    separator = shared_.size();
    for (std::uint32_t place = 0; place < separator; place++) places_[shared_[place]] = place;
    expected_steps = (factors.size() + 1.0) * unfolded_;
    for (const auto& bdd : factors) {
      const std::vector<std::uint32_t> widths = bdd->widths();
      double repeats = 1;
      for (std::size_t level = bdd->literals.size(); level--;) {
        repeats *= places_[variable_of(bdd->literals[level])] == kPrivate ? 1 : 2;
        expected_steps += repeats * widths[level];
      }
    }
  }

  bool run(Budget& budget, std::size_t most_bytes) override {
    if (algebra_.bytes(unfolded_) > most_bytes) throw std::bad_alloc();
    if (table_.empty()) table_.assign(unfolded_, 1);
    while (factor_ < factors_.size() || unfolded_ > 1) {
      if (budget.exhausted()) return false;
      if (bytes() > most_bytes) throw std::bad_alloc();
      if (factor_ == factors_.size())
        fold(budget);
      else if (levels_.empty())
        begin_factor(budget);
      else if (stale_)
        evaluate_level(budget);
      else
        spread(budget);
    }
    return true;
  }

  Number count() const override {
    if constexpr (std::is_same_v<Algebra, Counts>) return table_.at(0);
    throw std::logic_error("it has a circuit");
  }
  compiled::Circuit take_circuit() override {
    if constexpr (std::is_same_v<Algebra, Gates>) {
      algebra_.circuit.root = table_.at(0);
      return std::exchange(algebra_.circuit, compiled::Circuit(0));
    }
    throw std::logic_error("it has a count");
  }
  std::size_t bytes() const override { return algebra_.bytes(table_.size() + states_); }

 private:
  struct Level {
    Variable variable;
    Moves moves;
    std::vector<Value> values;  // By state: of the levels from here on, under `entry_`.
  };

  void begin_factor(Budget& budget) {
    const Bdd& bdd = *factors_[factor_];
    Track track(factors_[factor_]);
    states_ = entry_ = others_ = 0;
    other_places_ = table_.size() - 1;
    shared_levels_.clear();
    for (const Literal literal : bdd.literals) {
      if (const std::uint32_t place = places_[variable_of(literal)]; place != kPrivate) {
        shared_levels_.push_back(levels_.size());
        other_places_ ^= std::size_t{1} << place;
      }
      Level& level = levels_.emplace_back(
          Level{variable_of(literal), by_variable(track.advance(), literal), {}});
      states_ += level.moves.size();
    }
    stale_ = levels_.size();
    levels_.push_back({0, {}, {Value(bdd.root != Bdd::kNever)}});
    budget.spend(1000 + 50 * states_);
  }

  void evaluate_level(Budget& budget) {
    Level& level = levels_[--stale_];
    const auto below = [&](std::uint32_t state) -> const Value& {
      return state == kNoState ? zero_ : levels_[stale_ + 1].values[state];
    };
    const std::uint32_t place = places_[level.variable];
    level.values.resize(level.moves.size());
    for (Value* value = level.values.data(); const auto& move : level.moves)
      if (place == kPrivate)
        budget.spend(algebra_.decide(level.variable, below(move[0]), below(move[1]), *value++));
      else
        *value++ = below(move[entry_ >> place & 1]), budget.spend(10);
    steps_ += level.moves.size();
  }

  // Into the next of the entries that differ from `entry_` only in variables that the factor lacks.
  void spread(Budget& budget) {
    if (const Value& value = levels_[0].values[0]; !Algebra::is_one(value)) {
      budget.spend(algebra_.multiply(table_[entry_ | others_], value));
      steps_++;
      if ((others_ = (others_ - other_places_) & other_places_)) return;
    }
    // The highest levels change most often, as they leave the least to evaluate again.
    for (const std::uint32_t level : shared_levels_) {
      const std::size_t bit = std::size_t{1} << places_[levels_[level].variable];
      stale_ = level + 1;
      if ((entry_ ^= bit) & bit) return;
    }
    levels_.clear();
    factor_++;
  }

  // Each pair of entries becomes one, which halves the table once for each shared variable.
  void fold(Budget& budget) {
    const std::size_t half = unfolded_ / 2;
    Value sum{};
    budget.spend(50 + algebra_.decide(shared_[std::countr_zero(half)], table_[folded_],
                                      table_[half + folded_], sum));
    table_[folded_] = std::move(sum);
    steps_++;
    if (++folded_ == half) unfolded_ = std::exchange(folded_, 0);
  }

  Algebra algebra_;
  const Value zero_ = 0;
  const Factors factors_;
  const std::vector<Variable> shared_;
  std::vector<std::uint32_t> places_;  // By variable: its bit in an index of the table.
  std::vector<Value> table_;
  std::size_t factor_ = 0, unfolded_, folded_ = 0;

  std::vector<Level> levels_;  // Of the present factor, and one more for its end.
  std::vector<std::uint32_t> shared_levels_;
  std::size_t stale_ = 0;  // So many first levels have yet to be evaluated.
  std::size_t states_ = 0, entry_ = 0, others_ = 0, other_places_ = 0;
};

}  // namespace

std::unique_ptr<Tabulation> make_tabulation(const Factors& factors, const Problem& problem,
                                            bool records, std::size_t widest) {
  std::vector<std::uint32_t> holders(problem.variables);
  std::vector<Variable> shared;
  for (const auto& bdd : factors)
    for (const Literal literal : bdd->literals)
      if (++holders[variable_of(literal)] == 2) shared.push_back(variable_of(literal));
  if (shared.size() > std::min<std::size_t>(widest, 40)) return nullptr;
  if (records) return std::make_unique<Tables<Gates>>(factors, problem, std::move(shared));
  return std::make_unique<Tables<Counts>>(factors, problem, std::move(shared));
}

}  // namespace ienerve::bdd
