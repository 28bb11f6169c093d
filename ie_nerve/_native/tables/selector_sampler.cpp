#include "tables/selector_sampler.hpp"

#include <stdexcept>

namespace ienerve::tables {
namespace {

// The bits of `word` at the places of the mask, moved together a run at a time.
std::uint64_t gathered(std::uint64_t word, std::uint64_t mask) {
  std::uint64_t bits = 0;
  for (int place = 0; word & mask;) {
    const int start = std::countr_zero(mask);
    const std::uint64_t run = mask & ~(mask + (mask & -mask));
    bits |= (word & run) >> start << place;
    place += std::bit_width(run) - start;
    mask ^= run;
  }
  return bits;
}

template <class Weight>
Weight entry_of(const Table& table, std::size_t index) {
  if constexpr (std::is_same_v<Weight, Integer>) {
    return table.entry(index).real();
  } else {
    const Limb* const limbs = table.block.data() + index * table.stride;
    const Limb high = table.stride > 1 ? limbs[1] : -(limbs[0] >> 63);
    return DoubleLimb{high} << 64 | limbs[0];
  }
}

// The sum of `term(subset)` over the subsets of a mask, with a minus sign for the odd ones.
template <class Term>
auto alternating_sum(std::uint64_t mask, Control& control, Term term) {
  auto sum = term(0);
  std::size_t terms = 0;
  for (std::uint64_t subset = mask; subset; subset = (subset - 1) & mask) {
    std::popcount(subset) % 2 ? sum -= term(subset) : sum += term(subset);
    if (++terms % 1024 == 0 && control.should_stop()) throw OutOfWork();
  }
  return sum;
}

}  // namespace

SelectorSampler::SelectorSampler(const Plan& plan, Fixed fixed, Budget& budget)
    : plan_(plan), fixed_(std::move(fixed)), pass_(plan_, fixed_, budget) {
  std::unordered_map<Pass<Table>::Index, std::uint32_t> made_by;
  const auto step_for = [&](Pass<Table>::Index table) {
    return made_by.contains(table) ? made_by[table] : kNone;
  };
  for (const Pass<Table>::Step& source : pass_.steps) {
    const auto bit_of = [&](Variable variable) {
      const auto place = std::ranges::find(source.scope, variable, &Axis::variable);
      return Bits{1} << (place - source.scope.begin());
    };
    const auto factor = [&](Pass<Table>::Index table) {
      Bits scope = 0;
      for (const Axis axis : pass_.table(table).scope) scope |= bit_of(axis.variable);
      return Factor{&pass_.table(table), scope, step_for(table)};
    };
    const Variable last = source.scope.back().variable;
    Step step{factor(source.left),
              factor(source.right),
              {},
              source.fold == Fold::keep ? 0 : bit_of(last),
              source.fold == Fold::add ? plan.origin[last] : kNone};
    for (const Clause& clause : source.clauses) {
      auto& [variables, failing] = step.clauses.emplace_back();
      for (const Literal literal : clause) {
        variables |= bit_of(variable_of(literal));
        failing |= is_negative(literal) ? bit_of(variable_of(literal)) : 0;
      }
    }
    made_by[source.result] = steps_.size();
    steps_.push_back(std::move(step));
  }
  for (const Pass<Table>::Index root : pass_.roots)
    if (step_for(root) != kNone) roots_.push_back(step_for(root));
}

// None if the step's own clauses, or the lack of any literal, rule the demand out.
std::optional<SelectorSampler::Split> SelectorSampler::split_of(const Step& step, Demand demand) {
  for (const auto& [variables, failing] : step.clauses) {
    if ((demand.ones & variables) == failing) return std::nullopt;
    // A clause that only fails once its selector is 1 has a true literal of the wide clause.
    if (((demand.ones | demand.some) & variables) == failing) demand.some &= ~variables;
  }
  const Bits left = demand.some & step.left.scope, right = demand.some & step.right.scope;
  if (demand.some != (left | right)) return std::nullopt;
  return Split{{demand.ones, left & ~right}, {demand.ones, right & ~left}, left & right};
}

template <class Weight>
Weight SelectorSampler::weight_of(const Factor& factor, Demand demand, Control& control) {
  const Bits ones = gathered(demand.ones, factor.scope);
  return alternating_sum(gathered(demand.some, factor.scope), control,
                         [&](Bits more) { return entry_of<Weight>(*factor.table, ones | more); });
}

template <class Weight>
Weight SelectorSampler::weight_of(const Step& step, const std::optional<Split>& split,
                                  Control& control) {
  if (!split) return 0;
  return alternating_sum(split->shared, control, [&](Bits more) {
    return weight_of<Weight>(step.left, {split->left.ones | more, split->left.some}, control) *
           weight_of<Weight>(step.right, {split->right.ones | more, split->right.some}, control);
  });
}

template <class Weight>
void SelectorSampler::choose(const Step& step, const Group& group, compiled::Random& random,
                             Control& control, std::vector<Choice>& choices) {
  const auto divide = [&](Lanes lanes, const std::optional<Split>& first,
                          const std::optional<Split>& second) {
    Lanes to_first = first ? lanes : 0;
    if (first && second) {
      const Weight part = weight_of<Weight>(step, first, control);
      const Weight whole = part + weight_of<Weight>(step, second, control);
      to_first = random.chances(part, whole, lanes);
    }
    if (to_first) choices.push_back({*first, to_first});
    if (to_first != lanes) choices.push_back({second.value(), lanes ^ to_first});
  };
  const Demand demand = group.demand;
  std::size_t next = choices.size();
  if (step.variable == kNone)
    divide(group.lanes, split_of(step, {demand.ones, demand.some | step.folded}), std::nullopt);
  else
    divide(group.lanes, split_of(step, {demand.ones | step.folded, demand.some}),
           split_of(step, demand));
  while (next < choices.size()) {
    if (!choices[next].split.shared) {
      next++;
      continue;
    }
    auto [split, lanes] = std::exchange(choices[next], choices.back());
    choices.pop_back();
    const Bits selector = split.shared & -split.shared;
    split.shared ^= selector;
    Split on_the_left = split, only_on_the_right = split;
    on_the_left.left.some |= selector;
    only_on_the_right.left.ones |= selector;
    only_on_the_right.right.some |= selector;
    divide(lanes, on_the_left, only_on_the_right);
  }
}

void SelectorSampler::hand_down(const Factor& factor, Demand Split::* side,
                                std::span<const Choice> choices, std::vector<Group>& waiting) {
  if (factor.step == kNone) return;
  const std::size_t first = waiting.size();
  for (const auto& [split, lanes] : choices) {
    const Demand own{gathered((split.*side).ones, factor.scope),
                     gathered((split.*side).some, factor.scope)};
    const auto same =
        std::ranges::find(waiting.begin() + first, waiting.end(), own, &Group::demand);
    if (same == waiting.end())
      waiting.push_back({factor.step, own, lanes});
    else
      same->lanes |= lanes;
  }
}

compiled::Columns SelectorSampler::draw(std::size_t number, compiled::Random& random,
                                        Control& control) const try {
  if (pass_.count.is_zero()) throw std::domain_error("there is nothing to draw");
  compiled::Columns columns(plan_.network->shown + 1, number);
  std::vector<Group> waiting;  // Those of one step lie together.
  std::vector<Choice> choices;
  for (std::size_t word = 0; word < columns.words && !control.should_stop(); word++) {
    const Lanes all = compiled::used_lanes(number, word);
    columns[plan_.network->shown][word] = all;
    for (const auto& [variable, value] : fixed_)
      if (value) columns[plan_.origin[variable]][word] = all;
    for (const std::uint32_t root : roots_) waiting.push_back({root, {0, 0}, all});
    while (!waiting.empty()) {
      const std::uint32_t index = waiting.back().step;
      const Step& step = steps_[index];
      // No weight exceeds the sum of two products of entries. If that fits, sums may wrap on the
      // way.
      const bool fits = step.left.table->bits + step.right.table->bits < 128;
      choices.clear();
      for (; !waiting.empty() && waiting.back().step == index; waiting.pop_back())
        (fits ? choose<DoubleLimb> : choose<Integer>)(step, waiting.back(), random, control,
                                                      choices);
      for (const auto& [split, lanes] : choices)
        if (step.variable != kNone && split.left.ones & step.folded)
          columns[step.variable][word] |= lanes;
      hand_down(step.left, &Split::left, choices, waiting);
      hand_down(step.right, &Split::right, choices, waiting);
    }
  }
  return columns;
} catch (const OutOfWork&) {
  return {plan_.network->shown + 1, number};
}

std::unique_ptr<Sampler> make_selector_sampler(const Plan& plan, Fixed fixed, Budget& budget) {
  return std::make_unique<SelectorSampler>(plan, std::move(fixed), budget);
}

}  // namespace ienerve::tables
