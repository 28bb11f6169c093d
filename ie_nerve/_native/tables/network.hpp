// What the tables eliminate: variables with two or more values, clauses over those with two, and
// factors, which are given tables. A plain problem is a network without factors.
//
// A literal that is one value of a variable, or a conjunction of such values, has no variable of
// its own here. It is a *head* of a factor: true at one entry, which holds its weight.
#pragma once

#include <optional>

#include "common/budget.hpp"
#include "common/jagged.hpp"
#include "tables/product.hpp"

namespace ienerve::tables {

struct Factor {
  // Entries are coded by their place in the palette. Each further code stands for one entry.
  static constexpr std::uint32_t kZero = 0, kWithoutHead = 1;

  Scope scope;
  std::vector<std::uint32_t> codes;
  std::vector<Number> palette;
  Jagged<Literal> heads;  // By code: the problem's literals that are true there, and only there.
  double bits = 0;        // About what its weights add to the length of a count.

  bool has_heads() const { return palette.size() > kWithoutHead + 1; }
};

struct Network {
  static constexpr Variable kNoOrigin = ~0u;

  explicit Network(Problem problem = {}) : core(std::move(problem)), shown(core.shown()) {
    for (const auto& [when_true, when_false] : core.weights)
      include(when_true), include(when_false);
  }

  void include(const Number& weight) {
    arithmetic.include(weight);
    is_whole &= weight.radius() == 0 && !weight.exponent();
  }

  // Both also take the selectors, which come after the variables.
  std::uint32_t size(Variable variable) const {
    return variable < sizes.size() ? sizes[variable] : 2;
  }
  Variable origin(Variable variable) const {
    return variable >= Variable(core.shown()) ? kNoOrigin
           : origins.empty()                  ? variable
                                              : origins[variable];
  }

  Problem core;    // A variable with more than two values is in no clause, and weighs 1.
  Variable shown;  // Those of the problem.
  std::vector<std::uint32_t> sizes;  // Like `origins`, empty for a plain problem.
  std::vector<Variable> origins;     // The problem's variable that equals each, if any.
  std::vector<Factor> factors;       // One with a hidden variable has no head.
  std::vector<Number> constants;     // Their product is a factor of the count.
  std::size_t conjunctions = 0;
  Arithmetic arithmetic;
  bool is_whole = true;  // Whether each weight is exactly a whole number, even if it is a ball.
};

// The exactly-one groups of a problem as variables, and its conjunctions as heads. None if it has
// few of either, if the factors would be too large, or if the budget ends.
std::optional<Network> recover_network(const Problem& problem, Budget& budget);

}  // namespace ienerve::tables
