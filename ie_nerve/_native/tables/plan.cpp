#include "tables/plan.hpp"

#include <cmath>

#include "order/reordering.hpp"
#include "tables/node_table.hpp"
#include "tables/number_table.hpp"
#include "tables/rounded_table.hpp"

namespace ienerve::tables {
namespace {

// Going back through a product takes one more for each factor, and then some sums.
constexpr double kPassesForMarginals = 4;

double limbs_for(double bits) { return std::floor(bits / 64) + 1; }

// The number of entries that each step leaves.
std::vector<double> table_sizes(const Plan& plan, const std::vector<Variable>& fixed) {
  std::vector<bool> is_fixed(plan.kinds.size());
  for (const Variable variable : fixed) is_fixed[variable] = true;
  std::vector<double> sizes(plan.kinds.size(), 1);
  for (Variable step = 0; step < sizes.size(); step++)
    for (const Variable other : plan.later[step])
      if (!is_fixed[other]) sizes[step] *= plan.sizes[other];
  return sizes;
}

Variable first_step(const Plan& plan, const Factor& factor) {
  Variable first = plan.kinds.size();
  for (const Axis axis : factor.scope) first = std::min(first, plan.step_of[axis.variable]);
  return first;
}

// The tables in a bucket, by their entries.
struct Inputs {
  void add(double entries, double values) {
    count++;
    if (entries > largest) std::swap(entries, largest);
    others *= std::max(1.0, entries / values);
  }
  // About the most that a product of some of them has, before the last two are multiplied.
  double merged(double values) const { return count > 2 ? std::max(largest, others * values) : 0; }

  int count = 0;
  double largest = 0, others = 1;  // The second is for one value of the bucket's variable.
};

// A variable adds the bits of its weights, and a clause takes away what it excludes of a random
// assignment. That is no bound, but close for circuits, where the bound is far too high.
std::vector<double> expected_bits(const Plan& plan) {
  std::vector<double> most(plan.kinds.size() + 1), excluded(most.size()), bits(plan.kinds.size());
  for (const Clause& clause : plan.clauses)
    if (std::ranges::none_of(clause, [&](Literal literal) {
          return plan.kinds[variable_of(literal)] == Plan::Kind::selector;
        }))
      excluded[variable_of(clause[0])] -= std::log2(1 - std::ldexp(1, -int(clause.size())));
  std::vector<double> weight_bits(most.size());
  for (const Factor& factor : plan.network->factors)
    weight_bits[first_step(plan, factor)] += factor.bits;
  for (Variable step = 0; step < bits.size(); step++) {
    if (plan.kinds[step] == Plan::Kind::shown) {
      most[step] += plan.sizes[step] == 2 ? 1 : std::log2(plan.sizes[step]);
      weight_bits[step] += std::max({plan.weights[positive(step)].bit_length(),
                                     plan.weights[negative(step)].bit_length(), std::size_t{1}}) -
                           1;
    }
    bits[step] = weight_bits[step] + std::max(most[step] - excluded[step], 0.15 * most[step]);
    for (auto* sums : {&most, &excluded, &weight_bits})
      (*sums)[plan.parents[step]] += (*sums)[step];
  }
  return bits;
}

// Marks a bag wherever the numbers have grown by a segment's bits since the last.
std::vector<bool> cuts(const Plan& plan) {
  std::vector<bool> is_cut(plan.kinds.size());
  std::vector<double> bits_cut_off(is_cut.size() + 1);
  for (Variable step = 0; step < is_cut.size(); step++) {
    if (plan.bits[step] - bits_cut_off[step] > plan.tuning.segment_bits) {
      for (const Variable other : plan.later[step]) is_cut[other] = true;
      bits_cut_off[step] = plan.bits[step];
    }
    bits_cut_off[plan.parents[step]] += bits_cut_off[step];
  }
  return is_cut;
}

// A sweep along a long decomposition carries ever longer numbers through every step. Here the
// segments go first, and then their boundaries, from both ends to the middle.
std::vector<std::uint32_t> in_segments(const Plan& plan) {
  const std::vector<bool> is_cut = cuts(plan);
  std::vector<std::uint32_t> steps(is_cut.size());
  std::iota(steps.begin(), steps.end(), 0);
  const auto boundaries =
      std::ranges::stable_partition(steps, [&](auto step) { return !is_cut[step]; });
  std::ranges::reverse(std::ranges::stable_partition(
      boundaries, [&](auto step) { return 2 * plan.bits[step] <= plan.bits.back(); }));
  return steps;
}

}  // namespace

Plan::Plan(std::shared_ptr<const Network> given, const Selected& selected,
           const Elimination& elimination, Purpose purpose, const Tuning& tuning)
    : network(std::move(given)),
      step_of(elimination.steps()),
      clauses(selected.clauses),
      parents(elimination.parents()),
      selectors(selected.variables - network->core.variables),
      purpose(purpose),
      tuning(tuning),
      arithmetic(network->arithmetic) {
  const Problem& core = network->core;
  for (Clause& clause : clauses) {
    for (Literal& literal : clause)
      literal = positive(step_of[variable_of(literal)]) + is_negative(literal);
    std::ranges::sort(clause);
  }
  std::vector<Variable> scope;
  for (const Variable variable : elimination.order) {
    scope.clear();
    for (const Variable other : elimination.later[later.size()]) scope.push_back(step_of[other]);
    later.append(scope);
    origin.push_back(network->origin(variable));
    sizes.push_back(network->size(variable));
    const int index = variable;
    kinds.push_back(index >= core.variables ? Kind::selector
                    : index >= core.shown() ? Kind::hidden
                                            : Kind::shown);
    const bool weighted = kinds.back() == Kind::shown && !core.weights.empty();
    const int plain = kinds.back() == Kind::selector ? -1 : 1;
    weights.push_back(weighted ? core.weights[variable].first : plain);
    weights.push_back(weighted ? core.weights[variable].second : 1);
  }
  if (!kinds.empty())
    width = std::ceil(std::log2(std::min(1e300, std::ranges::max(table_sizes(*this, {})))));
  bits = expected_bits(*this);
  arithmetic.precision = std::max(arithmetic.precision, purpose.precision);
  choose_entries();
  if (arithmetic.precision)
    for (Number& weight : weights) weight = as_entry(weight);
}

// Balls that are in fact whole numbers stay exact where those stay short. Samples are exact even
// from rounded tables, unless those have selectors.
void Plan::choose_entries() {
  if (purpose.goal == Purpose::Goal::circuit) return void(entries = Entries::nodes);
  const bool may_round = purpose.goal == Purpose::Goal::samples && !selectors;
  if (!arithmetic.precision && !arithmetic.is_complex && !may_round) return;
  const bool fits = !arithmetic.is_complex && arithmetic.precision <= RoundedTable::kPrecision;
  const bool may_be_exact =
      !arithmetic.is_complex && network->is_whole && (!may_round || network->sizes.empty());
  const double exact_seconds = may_be_exact ? cost({}).seconds : INFINITY;
  entries = fits ? Entries::rounded : Entries::numbers;
  if (may_be_exact && exact_seconds <= cost({}).seconds) entries = Entries::integers;
}

// As balls, the products of whole numbers would be rounded, and then fit no table of integers.
Number Plan::as_entry(const Number& weight) const {
  if (entries == Entries::integers) return weight.real();
  if (entries == Entries::rounded || weight.precision() || !purpose.precision) return weight;
  return weight.as_ball(purpose.precision);
}

Demand Plan::demand_at(Variable step, double longest_input) const {
  if (entries == Entries::rounded) return RoundedTable::kDemand;
  if (entries == Entries::nodes) return NodeTable::kDemand;
  // Going backwards, an entry counts all that lies outside its table.
  const double limbs =
      limbs_for(purpose.goal == Purpose::Goal::marginals ? bits.back() : bits[step]);
  if (entries == Entries::numbers) {
    const double part = arithmetic.precision ? limbs_for(arithmetic.precision) : limbs;
    return NumberTable::demand_of((1 + arithmetic.is_complex) * part);
  }
  const double other_limbs = limbs_for(std::max(0.0, bits[step] - longest_input));
  return {8 * limbs,
          limbs == 1 ? 1.5 : 4 + limbs * (other_limbs == 1 ? 1.2 : 1 + 1.5 * other_limbs)};
}

// Each pass makes their tables anew.
double Plan::seconds_for_factors() const {
  double ticks = 0;
  for (const Factor& factor : network->factors)
    ticks += 1200 + 4 * factor.codes.size() + 150 * factor.palette.size();
  return 1e-9 * ticks;
}

Cost Plan::cost(const std::vector<Variable>& fixed) const {
  const std::vector<double> results = table_sizes(*this, fixed);
  std::vector<double> waiting_bytes(results.size() + 1), longest_input(results.size() + 1);
  std::vector<double> values(sizes.begin(), sizes.end());
  values.push_back(1);
  for (const Variable variable : fixed) values[variable] = 2;
  std::vector<Inputs> inputs(results.size() + 1);
  for (const Factor& factor : network->factors) {
    const Variable step = first_step(*this, factor);
    inputs[step].add(factor.codes.size(), values[step]);
    longest_input[step] = std::max(longest_input[step], factor.bits);
  }
  const bool keeps_tables = purpose.goal != Purpose::Goal::count;
  Cost cost{seconds_for_factors()};
  double live_bytes = 0;
  for (Variable step = 0; step < results.size(); step++) {
    const Demand each = demand_at(step, longest_input[step]);
    // Both in entries of the result. Over two values, one figure for all buckets does as well.
    double work = inputs[step].count > 2 ? 1.5 : 1, room = work * work;
    if (values[step] > 2) {
      room = 1 + std::min(values[step], inputs[step].merged(values[step]) / results[step]);
      work = values[step] / 2 + room - 1;
    }
    const double bytes = each.bytes * results[step];
    // A table past the processor's caches costs its page faults and its trips to memory too.
    const bool is_cached = bytes + (keeps_tables ? live_bytes : 0) <= 8e6;
    const double trips = is_cached ? 0 : std::min(work, room) * each.bytes / 3.2;
    cost.seconds += 1e-9 * (1200 + results[step] * (work * each.nanoseconds + trips));
    cost.peak_bytes = std::max(cost.peak_bytes, live_bytes + room * bytes);
    live_bytes += keeps_tables ? room * bytes : bytes - waiting_bytes[step];
    waiting_bytes[parents[step]] += bytes;
    longest_input[parents[step]] = std::max(longest_input[parents[step]], bits[step]);
    inputs[parents[step]].add(results[step], values[parents[step]]);
  }
  if (purpose.goal == Purpose::Goal::marginals) cost.seconds *= kPassesForMarginals;
  return cost;
}

Variable Plan::best_to_fix(const std::vector<Variable>& fixed) const {
  const std::vector<double> results = table_sizes(*this, fixed);
  std::vector<double> gain(results.size() + 1);
  for (Variable step = 0; step < results.size(); step++)
    for (const Variable other : later[step])
      gain[other] += std::pow(results[step] * demand_at(step, 0).bytes / 8, 1.5);
  for (const Variable variable : fixed) gain[variable] = 0;
  // The values of a hidden variable do not add up, and those of a selector are no probabilities.
  for (Variable step = 0; step < sizes.size(); step++)
    if (kinds[step] == Kind::hidden ||
        (kinds[step] == Kind::selector && purpose.goal == Purpose::Goal::samples))
      gain[step] = 0;
  gain.back() = 0.5;
  return std::ranges::max_element(gain) - gain.begin();
}

std::optional<Plan> make_plan(const std::shared_ptr<const Network>& network,
                              std::size_t longest_plain, std::uint32_t widest, std::uint64_t seed,
                              Purpose purpose, const Tuning& tuning, Budget& budget) {
  const Problem& core = network->core;
  const Variable first_hidden = core.shown();
  // No sampler takes both selectors and factors, and a circuit cannot subtract.
  if (purpose.goal == Purpose::Goal::samples && !network->sizes.empty()) longest_plain = -1;
  if (purpose.goal == Purpose::Goal::circuit) longest_plain = -1;
  const Selected selected = with_selectors(core, longest_plain, first_hidden);
  budget.spend(60 * selected.clauses.size());
  for (const Clause& clause : selected.clauses)
    if (clause.size() > std::size_t{widest} + 1) return std::nullopt;

  std::vector<Clause> with_scopes;
  std::vector<std::uint32_t> sizes = network->sizes;
  if (!sizes.empty()) {
    sizes.resize(selected.variables, 2);
    with_scopes = selected.clauses;
    for (const Factor& factor : network->factors) {
      Clause& scope = with_scopes.emplace_back();
      for (const Axis axis : factor.scope) scope.push_back(positive(axis.variable));
    }
  }
  const std::vector<Clause>& cliques = sizes.empty() ? selected.clauses : with_scopes;
  const OrderOptions options{widest, seed, first_hidden, Variable(core.variables), sizes};
  const Elimination elimination = min_fill(selected.variables, cliques, options, budget);
  if (!elimination.complete()) return std::nullopt;
  Plan plan(network, selected, elimination, purpose, tuning);
  if (plan.entries != Plan::Entries::integers || plan.bits.empty() || 2 * plan.width > widest ||
      plan.bits.back() < tuning.least_segments * tuning.segment_bits)
    return plan;
  budget.spend(300 * (selected.variables + selected.clauses.size()));
  Plan segmented(network, selected, reordered(elimination, in_segments(plan), cliques), purpose,
                 tuning);
  return std::move(segmented.cost({}).seconds < plan.cost({}).seconds ? segmented : plan);
}

}  // namespace ienerve::tables
