// All marginals from a plan of the tables engine, modulo one number at a time.
//
// The elimination is written down as products of two tables each. Going through them forwards
// gives the count, and backwards its slope in every entry, down to the variables' weights. Both
// directions need every table, and residues keep each entry to one word.
#pragma once

#include <optional>

#include "common/big_block.hpp"
#include "common/control.hpp"
#include "tables/plan.hpp"

namespace ienerve::circuits {

class Tape {
 public:
  // The plan has no hidden variable. Each pass gives values to its `fixed` ones.
  Tape(const tables::Plan& plan, std::vector<Variable> fixed);

  Variable variables() const { return plan_.kinds.size() - plan_.selectors; }

  // Of all tables in one pass.
  double entries() const { return entries_; }

  // For each of the problem's variables the count of the models where it is true, and last the
  // whole count. `weights` are by literal. The modulus is odd and below 2^62. It ends early, with
  // nothing of use, once the control stops.
  std::vector<Limb> marginals(std::span<const Limb> weights, Limb modulus, Control& control) const;

 private:
  // Bit i of an index is scope[i]. Scopes descend, so the next variable to go is the top bit.
  struct Table {
    std::vector<Variable> scope;
    std::size_t start;
    bool has_weights;  // Otherwise its slopes are of no interest.
  };
  struct Product {
    std::uint32_t left, right, result;
    std::optional<Variable> summed_out;
  };
  class Pass;

  std::uint32_t add_table(std::vector<Variable> scope, bool has_weights);
  std::uint32_t add_product(std::uint32_t left, std::uint32_t right,
                            std::optional<Variable> summed);
  std::uint32_t add_bucket(std::vector<std::uint32_t> bucket, std::optional<Variable> summed);

  const tables::Plan plan_;
  const std::vector<Variable> fixed_;
  std::vector<Table>
      tables_;  // The constant 1, a variable's weights each, a clause each, products.
  std::vector<Product> products_;
  double entries_ = 0;
};

}  // namespace ienerve::circuits
