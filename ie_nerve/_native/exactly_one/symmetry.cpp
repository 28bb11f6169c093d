// Let some groups, the nodes, hold every value once. A colour is a set of values that conflicts
// between nodes connect. Two colours are interchangeable if they take one value each of the same
// nodes, with the same weights, conflicts and further groups. Swapping them maps solutions to
// solutions, also after values of other colours have been chosen.
#include <map>

#include "exactly_one/model.hpp"

namespace ienerve::exactly_one {
namespace {

constexpr std::uint32_t kNone = -1;

class Colours {
 public:
  Colours(const Model& model, const std::vector<std::uint32_t>& nodes)
      : model_(model),
        memberships_(model.memberships()),
        node_of_(model.weights.size(), kNone),
        colour_of_(node_of_) {
    for (const std::uint32_t node : nodes)
      for (const Value value : model.groups[node].values)
        if (std::exchange(node_of_[value], node) != kNone) return;
    for (Value value = 0; value < node_of_.size(); value++)
      if (node_of_[value] == kNone && !memberships_[value].empty()) return;
    for (Value value = 0; value < node_of_.size(); value++)
      if (node_of_[value] != kNone && colour_of_[value] == kNone) spread_from(value);
    classify();
  }

  // Whether the values are of different colours that are interchangeable.
  bool are_alike(const Values& values) const {
    const std::uint32_t first = colour_of_[values.front()];
    return !kinds_.empty() && std::all_of(values.begin() + 1, values.end(), [&](Value value) {
      return colour_of_[value] != first && kinds_[colour_of_[value]] == kinds_[first];
    });
  }

  const Values& colour_with(Value value) const { return members_[colour_of_[value]]; }
  void single_out(Value value) { kinds_[colour_of_[value]] = next_kind_++; }

 private:
  void spread_from(Value start) {
    Values& members = members_.emplace_back(1, start);
    colour_of_[start] = members_.size() - 1;
    for (std::size_t next = 0; next < members.size(); next++)
      for (const Value other : model_.conflicts[members[next]])
        if (node_of_[other] != node_of_[members[next]] && colour_of_[other] == kNone) {
          colour_of_[other] = colour_of_[start];
          members.push_back(other);
        }
    std::ranges::sort(members, {}, [&](Value value) { return node_of_[value]; });
  }

  using Shape = std::vector<std::vector<std::uint32_t>>;

  // All there is to say of a colour but its weights, in terms of nodes. None if it is one of a
  // kind.
  std::optional<Shape> shape_of(const Values& members) const {
    Shape shape;
    const auto describe = [&](std::uint32_t what, Value owner, const Values& values) {
      std::vector<std::uint32_t>& line = shape.emplace_back(std::vector{what, node_of_[owner]});
      for (const Value value : values)
        if (node_of_[value] != node_of_[owner]) line.push_back(node_of_[value]);
      std::sort(line.begin() + 2, line.end());
    };
    std::uint32_t last_node = kNone;
    for (const Value member : members) {
      if (std::exchange(last_node, node_of_[member]) == node_of_[member]) return std::nullopt;
      describe(kNone, member, model_.conflicts[member]);
      for (const std::uint32_t index : memberships_[member]) {
        if (index == node_of_[member]) continue;
        const Group& group = model_.groups[index];
        for (const Value value : group.values)
          if (colour_of_[value] != colour_of_[member]) return std::nullopt;
        describe(std::uint32_t(group.role), member, group.values);
      }
    }
    std::ranges::sort(shape);
    return shape;
  }

  void classify() {
    std::map<Shape, std::uint32_t> first_with;
    const auto weigh_alike = [&](Value one, Value other) {
      return model_.weights[one] == model_.weights[other];
    };
    for (std::uint32_t colour = 0; colour < members_.size(); colour++) {
      kinds_.push_back(colour);
      if (std::optional<Shape> shape = shape_of(members_[colour])) {
        const std::uint32_t first = first_with.emplace(std::move(*shape), colour).first->second;
        if (std::ranges::equal(members_[first], members_[colour], weigh_alike))
          kinds_.back() = first;
      }
    }
    next_kind_ = kinds_.size();
  }

  const Model& model_;
  const std::vector<std::vector<std::uint32_t>> memberships_;
  std::vector<std::uint32_t> node_of_, colour_of_, kinds_;
  std::vector<Values> members_;
  std::uint32_t next_kind_ = 0;
};

// The nodes that qualify one after the other form a clique, so the best connected go first.
Values choose_representatives(Model& model, std::vector<std::uint32_t> nodes,
                              std::vector<Symmetry>& symmetries) {
  Colours colours(model, nodes);
  std::erase_if(nodes,
                [&](std::uint32_t node) { return model.groups[node].role != Role::counted; });
  std::vector<bool> is_excluded(model.weights.size());
  Values chosen;
  while (true) {
    std::vector<Values> candidates;
    std::vector<bool> is_candidate(model.weights.size());
    for (const std::uint32_t node : nodes) {
      Values left = model.groups[node].values;
      std::erase_if(left, [&](Value value) { return is_excluded[value]; });
      if (left.size() < 2 || !colours.are_alike(left)) continue;
      for (const Value value : left) is_candidate[value] = true;
      candidates.push_back(std::move(left));
    }
    if (candidates.empty()) return chosen;
    const Values& best = *std::ranges::max_element(candidates, {}, [&](const Values& values) {
      const Values& conflicts = model.conflicts[values.front()];
      return std::pair(
          std::ranges::count_if(conflicts, [&](Value each) { return is_candidate[each]; }),
          conflicts.size());
    });
    model.factor *= Number(best.size());
    chosen.push_back(best.front());
    symmetries.emplace_back();
    for (const Value value : best) symmetries.back().push_back(colours.colour_with(value));
    colours.single_out(best.front());
    for (const Value other : model.conflicts[best.front()]) is_excluded[other] = true;
  }
}

}  // namespace

std::vector<Symmetry> break_symmetries(Model& model) {
  // Each group of one value may start another way to cut the values into nodes, as in a Latin
  // square, whose rows, columns and symbols can each be permuted.
  constexpr std::size_t kMostWays = 4;

  std::vector<Symmetry> symmetries;
  for (std::size_t way = 0; way < kMostWays && !model.groups.empty();) {
    const auto starts = model.memberships()[model.groups.front().values.front()];
    if (way >= starts.size()) break;
    const Values chosen = choose_representatives(
        model, cover(model.groups, model.weights.size(), starts[way]), symmetries);
    if (!chosen.empty()) model.settle(chosen);
    way = chosen.empty() ? way + 1 : 0;
  }
  return symmetries;
}

}  // namespace ienerve::exactly_one
