// A finished BDD on its own: no negated edges, and its own order of a problem's variables.
#pragma once

#include <memory>
#include <optional>

#include "bdd/manager.hpp"

namespace ienerve::bdd {

struct Bdd {
  struct Node {
    std::uint32_t level, low, high;
    bool operator==(const Node&) const = default;
  };
  static constexpr std::uint32_t kNever = 0, kAlways = 1;

  // The constant false over these literals.
  explicit Bdd(std::vector<Literal> by_level);

  std::uint32_t add(std::uint32_t level, std::uint32_t low, std::uint32_t high);

  // How many nodes other than kNever can be reached once so many of the literals have values.
  std::vector<std::uint32_t> widths() const;

  // Its literals by level, as close to the order of `ranks` (by variable) as its symmetry allows.
  std::vector<Literal> literals_along(std::span<const std::uint32_t> ranks) const;

  std::vector<Literal> literals;  // By level. A node's high edge is for its literal being true.
  std::vector<Node> nodes;        // The two constants, and then from the deepest level up.
  std::uint32_t root = kNever;
  bool symmetric = false;  // Whether it stays the same under any order of its literals.
};

using Factors = std::vector<std::shared_ptr<const Bdd>>;

// `names` are the problem's variables for the manager's. Finds out whether it is symmetric, which
// recovers a cardinality constraint from any of its encodings.
Bdd extract(Manager& manager, Edge root, std::span<const Variable> names);

Bdd of_clause(const Clause& clause);

// An odd number of the literals is true.
Bdd of_parity(const Clause& literals);

// `holds` tells for each number of true literals whether the function is true.
Bdd of_counts(const Clause& literals, const std::vector<bool>& holds);

// The positive coefficients of the true literals sum to between `least` and `most`. None if that
// takes more than `most_nodes` partial sums.
std::optional<Bdd> of_sum(const Clause& literals, std::span<const std::int64_t> coefficients,
                          std::int64_t least, std::int64_t most, std::size_t most_nodes);

}  // namespace ienerve::bdd
