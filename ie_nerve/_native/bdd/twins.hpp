// Twins are factors whose variables can change places, level by level, without any other factor
// noticing. Each variable is shared by all of them, or private, or held in the same way by the same
// symmetric factors: so the columns of a matrix with given line sums are twins. It does not matter
// to the count which twin is in which state, so a sweep sorts the states of those at one level. Of
// n twins with two states each, that leaves n + 1 combinations in place of 2^n.
//
// When two states change places, so do the variables that the two twins have yet to read. A sweep's
// circuit therefore has the right models only up to such exchanges.
#pragma once

#include "bdd/track.hpp"
#include "compiled/random.hpp"

namespace ienerve::bdd {

// Twins may start in different states, as columns with different sums do. Only identical ones have
// equal marginals.
enum class Likeness { identical, any_start };

class Twins {
 public:
  // The factors and the order are those of the sweep.
  Twins(const Factors& factors, std::span<const Variable> order, const Problem& problem,
        Likeness likeness);

  // All its members are one automaton.
  struct Family {
    std::vector<std::uint32_t> factors;
    std::vector<Clause> literals;       // Of each of those, by level.
    std::vector<std::uint32_t> starts;  // The first state of each.
    std::vector<Moves> moves;           // By level, for a false and a true literal.

    std::size_t states() const;
  };
  const std::vector<Family>& families() const { return families_; }

  // The sets of literals that are exchanged. Each has the mean of their marginals in the circuit.
  std::vector<Clause> orbits() const;

  // Turns so many models of the circuit into models of the factors, one to one.
  void restore(compiled::Columns& columns, std::size_t number) const;

 private:
  void restore(const Family& family, compiled::Columns& drawn, compiled::Columns& restored,
               std::size_t number) const;

  std::vector<std::uint32_t> ranks_;
  std::vector<Family> families_;
};

// The variables of the best family of twins that symmetric factors cross, a level of all after the
// other, as a matrix is filled row by row. Empty if there is none.
std::vector<Variable> order_across_twins(const Factors& factors, const Problem& problem,
                                         Likeness likeness);

}  // namespace ienerve::bdd
