#include "exactly_one/model.hpp"

#include <queue>
#include <tuple>

namespace ienerve::exactly_one {
namespace {

using Memberships = std::vector<std::vector<std::uint32_t>>;

Memberships memberships_in(const std::vector<Group>& groups, std::size_t values) {
  Memberships memberships(values);
  for (std::uint32_t group = 0; group < groups.size(); group++)
    for (const Value value : groups[group].values) memberships[value].push_back(group);
  return memberships;
}

}  // namespace

Value Model::add_value() {
  conflicts.emplace_back();
  weights.emplace_back(1);
  return weights.size() - 1;
}

void Model::add_conflict(Value one, Value other) {
  conflicts[one].push_back(other);
  conflicts[other].push_back(one);
}

void Model::add_group(Values values, Role role) {
  if (role != Role::clause)
    for (std::size_t i = 0; i < values.size(); i++)
      for (std::size_t j = 0; j < i; j++) add_conflict(values[i], values[j]);
  groups.push_back({std::move(values), role});
}

Memberships Model::memberships() const { return memberships_in(groups, weights.size()); }

void Model::settle(Values chosen) {
  std::vector<bool> is_gone(weights.size());
  for (Value value = 0; value < weights.size(); value++)
    is_gone[value] = std::ranges::count(conflicts[value], value);
  do {
    std::vector<bool> is_chosen(weights.size());
    for (const Value value : std::exchange(chosen, {})) {
      if (is_gone[value]) continue;  // Its group is found empty below, unless it came twice.
      is_gone[value] = is_chosen[value] = true;
      factor *= weights[value];
      settled.push_back(value);
      for (const Value other : conflicts[value]) is_gone[other] = true;
    }
    std::erase_if(groups, [&](const Group& group) {
      return std::ranges::any_of(group.values, [&](Value value) { return is_chosen[value]; });
    });
    for (Group& group : groups) {
      std::erase_if(group.values, [&](Value value) { return is_gone[value]; });
      if (group.values.size() == 1) chosen.push_back(group.values.front());
      if (group.values.empty()) factor = 0;
    }
    if (factor.is_zero()) groups.clear();
  } while (!chosen.empty() && !groups.empty());

  std::vector<bool> is_left(weights.size());
  for (const Group& group : groups)
    for (const Value value : group.values) is_left[value] = true;
  std::vector<Values> ascending(weights.size());
  for (Value value = 0; value < weights.size(); value++)
    for (const Value other : conflicts[value])
      if (Values& list = ascending[other];
          is_left[value] && is_left[other] && (list.empty() || list.back() != value))
        list.push_back(value);
  conflicts = std::move(ascending);
}

void Model::drop_unsupported(Budget& budget) {
  const Memberships holding = memberships();
  std::vector<std::uint32_t> excluded(groups.size());
  bool has_found = false;
  for (Value value = 0; value < weights.size(); value++) {
    bool is_unsupported = false;
    for (const Value other : conflicts[value])
      for (const std::uint32_t group : holding[other])
        is_unsupported |= ++excluded[group] == groups[group].values.size();
    for (const Value other : conflicts[value])
      for (const std::uint32_t group : holding[other]) excluded[group] = 0;
    budget.spend(10 * conflicts[value].size());
    if (is_unsupported) conflicts[value].push_back(value);
    has_found |= is_unsupported;
  }
  if (has_found) settle();
}

void Model::shorten_groups(std::size_t longest) {
  for (std::size_t index = 0; index < groups.size(); index++) {
    Group& group = groups[index];
    if (group.values.size() <= longest) continue;
    const Role role = group.role;
    const Value later = add_value(), earlier = add_value();
    Values rest(group.values.begin() + longest - 1, group.values.end());
    group.values.resize(longest - 1);
    for (const Value value : group.values) add_conflict(value, later);
    group.values.push_back(later);
    if (role != Role::clause)
      for (const Value value : rest) add_conflict(value, earlier);
    rest.push_back(earlier);
    groups.push_back({std::move(rest), role});
    add_group({later, earlier}, Role::derived);
  }
}

std::vector<std::uint32_t> cover(const std::vector<Group>& groups, std::size_t values,
                                 std::uint32_t first) {
  const Memberships memberships = memberships_in(groups, values);
  std::vector<bool> is_covered(values);
  // Per group: its covered values, and how often its values lie in groups that have one.
  std::vector<std::uint32_t> covered(groups.size()), crossings(groups.size()), taken;
  // The most of those that it owes to one taken group. That keeps to one kind where three cross.
  std::vector<std::uint32_t> parallels(groups.size()), shared(groups.size()), near;
  const auto is_useful = [&](std::uint32_t index) {
    return groups[index].role != Role::clause && covered[index] < groups[index].values.size();
  };
  const auto merit = [&](std::uint32_t index) {
    const double size = groups[index].values.size();
    return std::tuple(groups[index].role != Role::derived, -(covered[index] / size),
                      crossings[index] / size, parallels[index] / size, index == first, ~index);
  };
  // A group comes in again whenever its merit changes, and its older entries are passed over.
  std::priority_queue<decltype(merit(0))> queue;
  std::vector<std::uint32_t> changed;
  std::vector<bool> has_changed(groups.size());
  const auto change = [&](std::uint32_t index) {
    if (!has_changed[index]) changed.push_back(index);
    has_changed[index] = true;
  };
  for (std::uint32_t index = 0; index < groups.size(); index++) change(index);
  while (true) {
    for (const std::uint32_t index : std::exchange(changed, {})) {
      has_changed[index] = false;
      if (is_useful(index)) queue.push(merit(index));
    }
    if (queue.empty()) return taken;
    const auto entry = queue.top();
    queue.pop();
    const std::uint32_t best = ~std::get<5>(entry);
    if (entry != merit(best)) continue;
    taken.push_back(best);
    for (const Value value : groups[best].values)
      for (const std::uint32_t crossed : memberships[value])
        if (crossed != best && groups[crossed].role != Role::clause)
          for (const Value other : groups[crossed].values)
            for (const std::uint32_t index : memberships[other])
              if (!shared[index]++) near.push_back(index);
    for (const std::uint32_t index : std::exchange(near, {})) {
      if (shared[index] > parallels[index]) parallels[index] = shared[index], change(index);
      shared[index] = 0;
    }
    for (const Value value : groups[best].values) {
      if (is_covered[value]) continue;
      is_covered[value] = true;
      for (const std::uint32_t crossed : memberships[value]) {
        change(crossed);
        if (covered[crossed]++ || groups[crossed].role == Role::clause) continue;
        for (const Value other : groups[crossed].values)
          for (const std::uint32_t index : memberships[other]) {
            crossings[index]++;
            change(index);
          }
      }
    }
  }
}

}  // namespace ienerve::exactly_one
