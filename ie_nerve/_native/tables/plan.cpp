#include "tables/plan.hpp"

#include <cmath>

#include "order/reordering.hpp"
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
  std::vector<double> sizes(plan.kinds.size());
  for (Variable step = 0; step < sizes.size(); step++)
    sizes[step] = std::ldexp(1, std::ranges::count_if(plan.later[step], [&](Variable other) {
                               return !is_fixed[other];
                             }));
  return sizes;
}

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
  for (Variable step = 0; step < bits.size(); step++) {
    if (plan.kinds[step] == Plan::Kind::shown) {
      most[step] += 1;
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

Plan::Plan(const Problem& problem, const Selected& selected, const Elimination& elimination,
           Purpose purpose, const Tuning& tuning)
    : origin(elimination.order),
      clauses(selected.clauses),
      parents(elimination.parents()),
      width(elimination.widest_bag()),
      selectors(selected.variables - problem.variables),
      shown(problem.shown()),
      purpose(purpose),
      tuning(tuning),
      arithmetic(problem.arithmetic()) {
  const std::vector<std::uint32_t> step_of = elimination.steps();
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
    const int index = variable;
    kinds.push_back(index >= problem.variables                    ? Kind::selector
                    : index >= problem.variables - problem.hidden ? Kind::hidden
                                                                  : Kind::shown);
    const bool weighted = kinds.back() == Kind::shown && !problem.weights.empty();
    const int plain = kinds.back() == Kind::selector ? -1 : 1;
    weights.push_back(weighted ? problem.weights[variable].first : plain);
    weights.push_back(weighted ? problem.weights[variable].second : 1);
  }
  bits = expected_bits(*this);
  arithmetic.precision = std::max(arithmetic.precision, purpose.precision);
  choose_entries();
}

// Balls that are in fact whole numbers stay exact where those stay short.
void Plan::choose_entries() {
  if (!arithmetic.precision && !arithmetic.is_complex) return;
  const bool fits = !arithmetic.is_complex && arithmetic.precision <= RoundedTable::kPrecision;
  const auto is_whole = [](const Number& each) { return each.radius() == 0 && !each.exponent(); };
  const bool may_be_exact = !arithmetic.is_complex && std::ranges::all_of(weights, is_whole);
  const double exact_seconds = may_be_exact ? cost({}).seconds : INFINITY;
  entries = fits ? Entries::rounded : Entries::numbers;
  if (may_be_exact && exact_seconds <= cost({}).seconds) {
    entries = Entries::integers;
    // As balls, their products would be rounded, and then fit no such table.
    for (Number& weight : weights) weight = Number(weight.real());
  }
  if (entries != Entries::numbers || !purpose.precision) return;
  for (Number& weight : weights)
    if (!weight.precision())
      weight = Number(weight.real(), weight.imaginary(), 0, 0, purpose.precision);
}

Demand Plan::demand_at(Variable step, double longest_input) const {
  if (entries == Entries::rounded) return RoundedTable::kDemand;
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

Cost Plan::cost(const std::vector<Variable>& fixed) const {
  const std::vector<double> sizes = table_sizes(*this, fixed);
  std::vector<double> waiting_bytes(sizes.size() + 1), longest_input(sizes.size() + 1);
  std::vector<int> inputs(sizes.size() + 1);
  const bool keeps_tables = purpose.goal != Purpose::Goal::count;
  Cost cost;
  double live_bytes = 0;
  for (Variable step = 0; step < sizes.size(); step++) {
    const Demand each = demand_at(step, longest_input[step]);
    const double bytes = each.bytes * sizes[step];
    // A table past the processor's caches costs its page faults and its trips to memory too.
    const bool is_cached = bytes + (keeps_tables ? live_bytes : 0) <= 8e6;
    const double per_entry = each.nanoseconds + (is_cached ? 0 : each.bytes / 3.2);
    const double passes = inputs[step] > 2 ? 1.5 : 1;
    cost.seconds += 1e-9 * (1200 + passes * sizes[step] * per_entry);
    cost.peak_bytes = std::max(cost.peak_bytes, live_bytes + passes * passes * bytes);
    live_bytes += keeps_tables ? passes * passes * bytes : bytes - waiting_bytes[step];
    waiting_bytes[parents[step]] += bytes;
    longest_input[parents[step]] = std::max(longest_input[parents[step]], bits[step]);
    inputs[parents[step]]++;
  }
  if (purpose.goal == Purpose::Goal::marginals) cost.seconds *= kPassesForMarginals;
  return cost;
}

Variable Plan::best_to_fix(const std::vector<Variable>& fixed) const {
  const std::vector<double> sizes = table_sizes(*this, fixed);
  std::vector<double> gain(sizes.size() + 1);
  for (Variable step = 0; step < sizes.size(); step++)
    for (const Variable other : later[step])
      gain[other] += std::pow(sizes[step] * demand_at(step, 0).bytes / 8, 1.5);
  for (const Variable variable : fixed) gain[variable] = 0;
  // The values of a hidden variable do not add up, and those of a selector are no probabilities.
  for (Variable step = 0; step < sizes.size(); step++)
    if (kinds[step] == Kind::hidden ||
        (kinds[step] == Kind::selector && purpose.goal == Purpose::Goal::samples))
      gain[step] = 0;
  gain.back() = 0.5;
  return std::ranges::max_element(gain) - gain.begin();
}

std::optional<Plan> make_plan(const Problem& problem, std::size_t longest_plain,
                              std::uint32_t widest, std::uint64_t seed, Purpose purpose,
                              const Tuning& tuning, Budget& budget) {
  const Variable first_hidden = problem.variables - problem.hidden;
  const Selected selected = with_selectors(problem, longest_plain, first_hidden);
  budget.spend(60 * selected.clauses.size());
  for (const Clause& clause : selected.clauses)
    if (clause.size() > std::size_t{widest} + 1) return std::nullopt;
  const OrderOptions options{widest, seed, first_hidden, Variable(problem.variables)};
  const Elimination elimination = min_fill(selected.variables, selected.clauses, options, budget);
  if (!elimination.complete()) return std::nullopt;
  Plan plan(problem, selected, elimination, purpose, tuning);
  if (plan.entries != Plan::Entries::integers || plan.bits.empty() || 2 * plan.width > widest ||
      plan.bits.back() < tuning.least_segments * tuning.segment_bits)
    return plan;
  budget.spend(300 * (selected.variables + selected.clauses.size()));
  Plan segmented(problem, selected, reordered(elimination, in_segments(plan), selected.clauses),
                 purpose, tuning);
  return std::move(segmented.cost({}).seconds < plan.cost({}).seconds ? segmented : plan);
}

}  // namespace ienerve::tables
