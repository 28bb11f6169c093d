#include "exactly_one/stages.hpp"

#include <cmath>
#include <map>

#include "common/sparse_bits.hpp"

namespace ienerve::exactly_one {
namespace {

void set(Mask& mask, std::uint32_t bit) { mask[bit / 64] |= bit_of(bit); }
bool has(const Mask& mask, std::uint32_t bit) { return mask[bit / 64] & bit_of(bit); }

// What counts as the past touching a value: each group that has a conflict with it, or each such
// conflict. By the second, the positions of a tour follow one another.
enum class Touch { group, conflict };

// Next comes the group that the past has touched most, and of those the one that touches least.
std::vector<std::uint32_t> order_groups(const Model& model, std::span<const std::uint32_t> groups,
                                        Touch touch) {
  std::vector<std::uint32_t> order(groups.begin(), groups.end());
  std::vector<std::uint32_t> touches(model.weights.size()),
      last_touched_by(model.weights.size(), -1);
  const auto merit = [&](std::uint32_t index) {
    const Values& values = model.groups[index].values;
    double touched = 0, conflicts = 0;
    for (const Value value : values) {
      touched += touches[value];
      conflicts += model.conflicts[value].size();
    }
    return std::pair(touched / values.size(), -conflicts);
  };
  for (auto next = order.begin(); next != order.end(); next++) {
    const auto best = std::ranges::max_element(next, order.end(), {}, merit);
    for (const Value value : model.groups[*best].values)
      for (const Value other : model.conflicts[value])
        touches[other] +=
            std::exchange(last_touched_by[other], *best) != *best || touch == Touch::conflict;
    std::rotate(next, best, best + 1);
  }
  return order;
}

// The facts are numbered: first that each value is possible, then that each group is open.
class Planner {
 public:
  Planner(const Model& model, std::size_t most_bits)
      : model_(model),
        memberships_(model.memberships()),
        values_(model.weights.size()),
        most_bits_(most_bits),
        bit_of_(values_ + model.groups.size()),
        matters_(bit_of_.size(), true) {
    for (Value value = 0; value < values_; value++) matters_[value] = !memberships_[value].empty();
    for (const Group& group : model.groups) undecided_.push_back(group.values.size());
  }

  std::optional<Stage> take(std::uint32_t group) {
    Stage stage;
    add_checks(stage);
    add_moves(group, stage);
    if (!renumber(stage)) return std::nullopt;
    return stage;
  }

  std::size_t highest_bit() const { return highest_bit_; }

 private:
  void add_checks(Stage& stage) const {
    for (std::size_t group = 0; group < undecided_.size(); group++) {
      if (!undecided_[group]) continue;
      Stage::Check check{};
      set(check.open, bit_of_[values_ + group]);
      for (const Value value : model_.groups[group].values)
        if (matters_[value]) set(check.values, bit_of_[value]);
      if (!has(check.values, 0) && !has(check.values, bit_of_[values_ + group]))
        stage.checks.push_back(check);
    }
    std::ranges::sort(stage.checks, {},
                      [](const Stage::Check& each) { return std::tie(each.open, each.values); });
    stage.checks.erase(std::unique(stage.checks.begin(), stage.checks.end()), stage.checks.end());
  }

  void add_moves(std::uint32_t group, Stage& stage) {
    std::vector<std::uint32_t> ending;  // The groups that have their last chance.
    for (const Value value : model_.groups[group].values) {
      if (!matters_[value]) continue;
      matters_[value] = false;
      Move& move = stage.moves.emplace_back();
      move.value = value;
      set(move.needed, bit_of_[value]);
      for (const std::uint32_t other : memberships_[value])
        if (!--undecided_[other]) ending.push_back(other);
    }
    set(stage.moves.emplace_back().needed, 0);
    for (const std::uint32_t other : ending) {
      matters_[values_ + other] = false;
      for (Move& move : stage.moves)
        if (!move.value || !std::ranges::count(memberships_[*move.value], other))
          set(move.barred, bit_of_[values_ + other]);
    }
    std::erase_if(stage.moves, [](const Move& move) { return has(move.barred, 0); });
  }

  // Facts that shared a bit part ways if the moves treat them differently. One part keeps the bit.
  bool renumber(Stage& stage) {
    std::vector<std::uint64_t> undone_by(bit_of_.size());
    for (std::size_t index = 0; index < stage.moves.size(); index++)
      if (const std::optional<Value> value = stage.moves[index].value) {
        for (const Value other : model_.conflicts[*value]) undone_by[other] |= bit_of(index);
        for (const std::uint32_t group : memberships_[*value])
          undone_by[values_ + group] |= bit_of(index);
      }
    std::map<std::pair<std::uint32_t, std::uint64_t>, std::uint32_t> parts{{{0, 0}, 0}};
    Mask taken{1}, inherited{};
    for (std::size_t fact = 0; fact < bit_of_.size(); fact++)
      if (matters_[fact]) {
        parts[{bit_of_[fact], undone_by[fact]}];
        set(taken, bit_of_[fact]);
      }
    if ((stage.bits = parts.size()) > most_bits_) return false;
    std::uint32_t spare = 0;
    for (auto& [origin, bit] : parts) {
      bit = origin.first;
      if (has(inherited, bit)) {
        while (has(taken, spare)) spare++;
        stage.copies.push_back({bit, spare});
        bit = spare++;
      }
      set(inherited, origin.first);
      highest_bit_ = std::max(highest_bit_, bit);
      for (std::size_t index = 0; index < stage.moves.size(); index++)
        if (!(origin.second & bit_of(index))) set(stage.moves[index].kept, bit);
    }
    for (std::size_t fact = 0; fact < bit_of_.size(); fact++)
      if (matters_[fact]) bit_of_[fact] = parts[{bit_of_[fact], undone_by[fact]}];
    return true;
  }

  const Model& model_;
  const std::vector<std::vector<std::uint32_t>> memberships_;
  const std::size_t values_, most_bits_;
  std::vector<std::uint32_t> bit_of_, undecided_;
  std::vector<bool> matters_;
  std::uint32_t highest_bit_ = 0;
};

std::optional<Plan> plan_along(const Model& model, std::span<const std::uint32_t> order,
                               std::size_t most_key_words) {
  Planner planner(model, 64 * std::min(most_key_words, kMostKeyWords));
  Plan plan;
  for (const std::uint32_t group : order) {
    std::optional<Stage> stage = planner.take(group);
    if (!stage) return std::nullopt;
    plan.stages.push_back(std::move(*stage));
  }
  plan.key_words = planner.highest_bit() / 64 + 1;
  return plan;
}

// Groups that share a value go to opposite sides, as far as that is possible. Each side is filled
// up from `family` until it holds all values. There is none if no groups cross.
std::vector<std::vector<std::uint32_t>> crossing_families(const Model& model,
                                                          std::span<const std::uint32_t> family) {
  const auto memberships = model.memberships();
  std::vector<std::vector<std::uint32_t>> sides(2);
  std::vector<bool> is_placed(model.groups.size());
  std::vector<std::pair<std::uint32_t, bool>> queue;
  const auto place = [&](std::uint32_t group, bool side) {
    if (is_placed[group] || model.groups[group].role != Role::counted) return;
    is_placed[group] = true;
    queue.emplace_back(group, side);
    sides[side].push_back(group);
  };
  for (std::size_t start = 0, next = 0; start < is_placed.size(); start++)
    for (place(start, false); next < queue.size(); next++)
      for (const Value value : model.groups[queue[next].first].values)
        for (const std::uint32_t other : memberships[value]) place(other, !queue[next].second);
  if (sides[1].empty()) return {};

  for (std::vector<std::uint32_t>& side : sides) {
    std::vector<bool> is_held(memberships.size());
    for (const std::uint32_t group : side)
      for (const Value value : model.groups[group].values) is_held[value] = true;
    for (const std::uint32_t group : family)
      if (!std::ranges::all_of(model.groups[group].values,
                               [&](Value e) -> bool { return is_held[e]; }))
        side.push_back(group);
  }
  return sides;
}

// The binary logarithm of the states, if all keys occurred.
double log_states(const std::optional<Plan>& plan) {
  double states = plan ? 1 : INFINITY;
  if (plan)
    for (const Stage& stage : plan->stages) states += std::ldexp(1, stage.bits);
  return std::log2(states);
}

}  // namespace

// Two families of groups may hold the same values, as rows and columns do. Both are tried.
std::optional<Plan> plan_sweep(const Model& model, std::size_t most_key_words) {
  if (model.is_projected) return std::nullopt;
  const std::vector<std::uint32_t> family = cover(model.groups, model.weights.size());
  std::optional<Plan> best =
      plan_along(model, order_groups(model, family, Touch::group), most_key_words);
  for (const std::vector<std::uint32_t>& each : crossing_families(model, family)) {
    auto other = plan_along(model, order_groups(model, each, Touch::conflict), most_key_words);
    if (log_states(other) < log_states(best) - 1) best = std::move(other);
  }
  return best;
}

}  // namespace ienerve::exactly_one
