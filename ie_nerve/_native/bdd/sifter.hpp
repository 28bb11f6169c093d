// Rudell's sifting: each variable in turn is moved through the levels by swaps with its neighbours,
// and left where the BDDs were smallest. Every edge keeps its meaning.
#pragma once

#include "bdd/manager.hpp"

namespace ienerve::bdd {

class Sifter {
 public:
  // Frees all that the roots do not need. A variable turns back once the BDDs have grown by
  // the factor `most_growth`.
  Sifter(Manager& manager, std::span<const Edge> roots, double most_growth);

  // False if the budget ends first. The manager must do nothing else until it has returned true.
  bool run(Budget& budget);

 private:
  void swap_with_next(std::uint32_t level, Budget& budget);
  Edge held_node(Variable variable, Edge low, Edge high);

  // Unlinks the nodes of a variable that `leaves` picks, and lists them in `taken_`.
  template <class Leaves>
  void take(Variable variable, Leaves leaves);

  Manager& manager_;
  const double most_growth_;
  std::vector<std::uint32_t> holders_;  // By node: its parents and roots.
  std::vector<Variable> waiting_;       // The one that is moving is last.
  std::vector<std::uint32_t> taken_;
  int turns_ = -1;  // Of the moving variable. After two it goes to its best level.
  bool downwards_ = false;
  std::uint32_t best_level_ = 0, start_level_ = 0;
  std::size_t best_size_ = 0;
};

}  // namespace ienerve::bdd
