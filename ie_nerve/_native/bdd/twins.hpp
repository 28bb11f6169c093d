// Twins are factors that are the same BDD but for their private variables, which no other factor
// has, and which weigh the same in each. It does not matter to the count which of them is in which
// state, so a sweep sorts the states of those at one level. Of n twins with two states each, that
// leaves n + 1 combinations in place of 2^n.
//
// When two states change places, so do the variables that the two twins have yet to read. A sweep's
// circuit therefore has the right models only up to such exchanges.
#pragma once

#include "bdd/bdd.hpp"
#include "compiled/random.hpp"

namespace ienerve::bdd {

class Twins {
 public:
  // The factors and the order are those of the sweep.
  Twins(const Factors& factors, std::span<const Variable> order, const Problem& problem);

  struct Family {
    std::shared_ptr<const Bdd> bdd;
    std::vector<std::uint32_t> factors;
    std::vector<Clause> literals;  // Of each of those, by level.
  };
  const std::vector<Family>& families() const { return families_; }

  // The sets of variables that are exchanged. Each has the mean of their marginals in the circuit.
  std::vector<std::vector<Variable>> orbits() const;

  // Turns so many models of the circuit into models of the factors, one to one.
  void restore(compiled::Columns& columns, std::size_t number) const;

 private:
  void restore(const Family& family, compiled::Columns& drawn, compiled::Columns& restored,
               std::size_t number) const;

  std::vector<std::uint32_t> ranks_;
  std::vector<Family> families_;
};

}  // namespace ienerve::bdd
