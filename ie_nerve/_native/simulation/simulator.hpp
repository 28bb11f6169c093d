// Runs a circuit on all values of its inputs. Some inputs vary within a block of bits. The others
// follow a Gray code, and each step evaluates only the gates that it may have changed.
#pragma once

#include "simulation/graph.hpp"

namespace ienerve::simulation {

class Simulator {
 public:
  static constexpr Variable kMostInputs = 48;

  Simulator(const Graph& graph, std::span<const Variable> kept);

  double estimated_ticks() const;

  // The models in which each kept variable is true, and last all of them. None if the budget ends
  // first. Throws std::bad_alloc rather than pass the control's memory.
  std::optional<std::vector<std::uint64_t>> run(Budget& budget) const;

 private:
  static constexpr int kInnerInputs = 12, kWords = 1 << (kInnerInputs - 6);
  struct alignas(64) Block {
    std::uint64_t words[kWords];
  };

  struct Step : Graph::Gate {
    Variable result;
  };

  double step_ticks(int flipped) const;
  void evaluate(std::size_t first, Block* blocks) const;
  void tally(const Block* blocks, std::vector<std::uint64_t>& counts) const;

  // Block 0 is false. Then come the outer inputs, the quickest to change first, and the inner ones.
  Variable inputs_, blocks_;
  int outer_;
  std::vector<Step> gates_;
  std::vector<std::size_t>
      starts_;  // By outer input, the first gate that it or a quicker one feeds.
  std::vector<Literal> kept_;
  Literal holds_;
};

}  // namespace ienerve::simulation
