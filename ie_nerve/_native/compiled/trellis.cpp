#include "compiled/trellis.hpp"

#include <bit>

namespace ienerve::compiled {

void Trellis::add_stage(std::vector<Clause> labels) {
  stages_.push_back({std::move(labels), {}, {}});
}

bool Trellis::build(Budget& budget, std::size_t most_bytes) {
  for (; !stages_.empty(); stages_.pop_back()) {
    Stage& stage = stages_.back();
    if (!next_state_) {
      nodes_.assign(stage.states.size(), kFalse);
      unique_.assign(std::bit_ceil(2 * stage.states.size() + 2), nullptr);
    }
    for (; next_state_ < stage.states.size(); next_state_++) {
      if (budget.exhausted()) return false;
      if (bytes() > most_bytes) throw std::bad_alloc();
      State& state = stage.states[next_state_];
      budget.spend(50 + 20 * std::popcount(state.moves));
      nodes_[state.number] = node_for(stage, state);
    }
    std::swap(nodes_, later_nodes_);
    bytes_ -= 2 * (sizeof(State) * next_state_ + sizeof(std::uint32_t) * next_target_);
    next_state_ = next_target_ = 0;
  }
  circuit.open_gate();
  for (const Literal unit : units_) circuit.add_literal(unit);
  circuit.add(later_nodes_.empty() ? kFalse : later_nodes_[0]);
  circuit.end_term();
  circuit.root = circuit.close_gate();
  return true;
}

// Rewrites the state as its moves that have models, and their targets as nodes.
Node Trellis::node_for(Stage& stage, State& state) {
  edges_.clear();
  state.first_target = next_target_;
  Node* const children = stage.targets.data() + next_target_;
  std::uint64_t hash = 0;
  for (std::uint64_t left = std::exchange(state.moves, 0); left; left &= left - 1) {
    const Node child = later_nodes_[stage.targets[next_target_++]];
    if (child == kFalse) continue;
    state.moves |= left & -left;
    children[edges_.size()] = child;
    edges_.push_back({&stage.labels[std::countr_zero(left)], child});
    hash = (std::rotl(hash, 27) ^ child ^ state.moves * 0xC2B2AE3D27D4EB4F) * 0x9E3779B97F4A7C15;
  }
  if (edges_.empty()) return kFalse;
  for (std::size_t slot = hash >> (std::countl_zero(unique_.size()) + 1);; slot++) {
    const State*& known = unique_[slot & (unique_.size() - 1)];
    if (!known) {
      known = &state;
      return sum_of(edges_);
    }
    if (known->moves == state.moves &&
        std::equal(children, children + edges_.size(), &stage.targets[known->first_target]))
      return nodes_[known->number];
  }
}

Node Trellis::sum_of(std::span<Edge> edges) {
  if (as_decisions_) return decide(edges, 0);
  circuit.open_gate();
  for (const Edge edge : edges) {
    for (const Literal literal : *edge.label) circuit.add_literal(literal);
    circuit.add(edge.child);
    circuit.end_term();
  }
  return circuit.close_gate();
}

// A decision tree over the labels' literals from the `first` on.
Node Trellis::decide(std::span<Edge> edges, std::size_t first) {
  const auto common_end = [](std::span<const Edge> some, std::size_t place) {
    const Clause& label = *some[0].label;
    const auto agrees = [&](Edge each) { return (*each.label)[place] == label[place]; };
    while (place < label.size() && std::ranges::all_of(some, agrees)) place++;
    return place;
  };
  const auto add_term = [&](std::span<Edge> some) {
    const Clause& label = *some[0].label;
    const std::size_t end = common_end(some, first);
    if (some.size() > 1 && end == label.size()) throw NoDecision();
    for (std::size_t place = first; place < end; place++) circuit.add_literal(label[place]);
    circuit.add(some.size() == 1 ? some[0].child : decide(some, end));
    circuit.end_term();
  };

  const Clause& label = *edges[0].label;
  circuit.open_gate();
  if (first == label.size() || common_end(edges, first) > first) {
    add_term(edges);
  } else if (edges.size() == 2 && first + 1 == label.size() && edges[0].child == edges[1].child) {
    circuit.add_free(variable_of(label[first]));
    circuit.add(edges[0].child);
    circuit.end_term();
  } else {
    const Literal decision = label[first];
    const auto is_first_side = [&](Edge each) { return (*each.label)[first] == decision; };
    const auto others = std::ranges::partition(edges, is_first_side);
    add_term(edges.first(edges.size() - others.size()));
    add_term(edges.last(others.size()));
  }
  return circuit.close_gate();
}

}  // namespace ienerve::compiled
