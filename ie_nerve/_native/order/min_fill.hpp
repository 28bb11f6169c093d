// Greedy elimination orders. Eliminating a vertex joins all of its neighbours to one another.
#pragma once

#include "common/budget.hpp"
#include "common/jagged.hpp"
#include "common/literal.hpp"
#include "common/sparse_bits.hpp"

namespace ienerve {

// The tree decomposition that an order gives. Step i eliminates order[i], whose neighbours at that
// time are later[i]. Vertices that are missing from the order form one last bag.
struct Elimination {
  Variable variables = 0;
  std::vector<Variable> order;
  Jagged<Variable> later;

  bool complete() const { return order.size() == variables; }

  // The most neighbours that a vertex has in one bag.
  std::size_t widest_bag() const;

  // The binary logarithm of the assignments of all bags together.
  double log_size() const;

  // The step of each vertex; order.size() for those of the last bag.
  std::vector<std::uint32_t> steps() const;

  // For each step, the first one that eliminates a neighbour; order.size() if none does.
  std::vector<std::uint32_t> parents() const;
};

struct OrderOptions {
  std::uint32_t widest;   // Stop rather than eliminate a vertex with more neighbours.
  std::uint64_t seed;     // 0 is plain min-fill; others vary the rule and break ties at random.
  Variable first_hidden;  // Vertices from here up to `last_hidden` go before all others.
  Variable last_hidden;
  // If not empty, the number of values of each vertex. One then counts as its binary logarithm.
  std::span<const std::uint32_t> sizes = {};
};

// In the graph that joins the variables of each clause, takes the vertex that adds the fewest
// edges, again and again, until the budget ends.
Elimination min_fill(Variable variables, const std::vector<Clause>& clauses,
                     const OrderOptions& options, Budget& budget);

}  // namespace ienerve
