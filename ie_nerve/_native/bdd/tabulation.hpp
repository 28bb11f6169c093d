// The conjunction of BDDs that share few variables, the separator. Each becomes a table of its
// count for each value of those, and the products of the tables are summed. Unlike a sweep, this
// takes no longer than the sum of what each factor takes, and needs no common order.
#pragma once

#include "bdd/bdd.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::bdd {

class Tabulation {
 public:
  virtual ~Tabulation() = default;

  // False if the budget ends first. Throws std::bad_alloc rather than pass `most_bytes`.
  virtual bool run(Budget& budget, std::size_t most_bytes) = 0;

  // Once it has run, it has the circuit if it records, and else the count.
  virtual Number count() const = 0;
  virtual compiled::Circuit take_circuit() = 0;

  virtual std::size_t bytes() const = 0;
  double progress() const { return std::min(1.0, steps_ / expected_steps); }

  std::size_t separator = 0;
  double expected_steps = 1;  // Each is about one operation on numbers.

 protected:
  std::uint64_t steps_ = 0;
};

// Over the variables of the factors. With `records` it leaves a decision-DNNF, which names no
// other. Null if the separator has more than `widest` variables.
std::unique_ptr<Tabulation> make_tabulation(const Factors& factors, const Problem& problem,
                                            bool records, std::size_t widest);

}  // namespace ienerve::bdd
