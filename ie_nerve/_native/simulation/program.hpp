// Runs a circuit on all values of its inputs. The outer inputs follow a Gray code, and each step
// evaluates only the gates that it may have changed.
#pragma once

#include "simulation/graph.hpp"
#include "simulation/source.hpp"

namespace ienerve::simulation {

class Program final : public Source {
 public:
  // Each block comes with the columns of the `watched` variables. A chunk has at least 2 to the
  // power of `least_chunk_bits` blocks, unless there are fewer.
  Program(const Graph& graph, std::span<const Variable> watched, int most_inner,
          int least_chunk_bits);

  std::unique_ptr<Reader> reader() const override;

  std::vector<Variable> inputs;  // The netlist's: the inner ones, and then the outer ones.
  std::vector<int> paces;        // By watched variable: the lower, the more often it changes.

 private:
  class Machine;
  struct Step : Graph::Gate {
    Variable result;
  };

  // Block 0 is false. Then come the outer inputs, the quickest to change first, and the inner ones.
  Variable blocks_;
  int chunk_bits_;
  std::vector<Step> gates_;
  // By outer input, the first gate that it or a quicker one feeds.
  std::vector<std::size_t> starts_;
  std::vector<Literal> watched_;
  Literal holds_;
};

}  // namespace ienerve::simulation
