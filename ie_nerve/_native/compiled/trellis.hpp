// The layers of a sweep, kept so that they can be turned into a circuit from the last to the first.
// States that lead nowhere are dropped on the way, and those with equal futures are merged.
#pragma once

#include "common/budget.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::compiled {

// Two moves from one state both have models, but their literals do not tell them apart.
struct NoDecision : std::exception {};

class Trellis {
 public:
  // With `as_decisions` the circuit is a decision-DNNF. The moves of a stage must then have
  // literals of the same variables, in the same order.
  Trellis(Variable variables, Clause units, bool as_decisions)
      : circuit(variables), units_(std::move(units)), as_decisions_(as_decisions) {}

  // States are numbered from 0 in each layer. `labels` has the literals of each move.
  void add_stage(std::vector<Clause> labels);
  void add_state(std::uint32_t state, std::uint64_t moves) {
    stages_.back().states.push_back({moves, state});
    bytes_ += 2 * sizeof(State);
  }
  // Where the next move of the latest state leads.
  void add_target(std::uint32_t state) {
    stages_.back().targets.push_back(state);
    bytes_ += 2 * sizeof state;
  }

  // Builds the circuit, in which the last layer's one state is true. False if the budget ends
  // first. Throws NoDecision, or std::bad_alloc rather than pass `most_bytes`.
  bool build(Budget& budget, std::size_t most_bytes);

  std::size_t bytes() const { return bytes_ + circuit.bytes(); }

  Circuit circuit;

 private:
  struct State {
    std::uint64_t moves;
    std::uint32_t number, first_target = 0;
  };
  struct Stage {
    std::vector<Clause> labels;
    std::vector<State> states;
    std::vector<std::uint32_t> targets;
  };
  struct Edge {
    const Clause* label;
    Node child;
  };

  Node node_for(Stage& stage, State& state);
  Node sum_of(std::span<Edge> edges);
  Node decide(std::span<Edge> edges, std::size_t first);

  const Clause units_;
  const bool as_decisions_;
  std::vector<Stage> stages_;
  std::vector<Node> nodes_, later_nodes_{kTrue};  // By state.
  std::vector<const State*> unique_;              // Open addressing, by moves and children.
  std::vector<Edge> edges_;
  std::size_t next_state_ = 0, next_target_ = 0, bytes_ = 0;
};

}  // namespace ienerve::compiled
