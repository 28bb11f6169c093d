// The plain counts of a circuit's nodes, where they all fit 128 bits. On a large circuit that is
// several times quicker than numbers of any length are.
#pragma once

#include <optional>

#include "common/control.hpp"
#include "common/integer.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::compiled {

class WordCounts {
 public:
  // From the values of the leaves. None if a count is too long. It ends early once the control
  // stops, and is then of no use.
  static std::optional<WordCounts> of(const Circuit& circuit, std::vector<DoubleLimb> leaves,
                                      Control& control);

  Integer count_of(Node node) const { return as_integer(counts_[node]); }
  Integer count_of(Term term) const { return as_integer(product(term)); }

  // By how much the root's count grows with the value of each leaf.
  std::vector<Integer> slopes(const Circuit& circuit, Control& control) const;

 private:
  static Integer as_integer(DoubleLimb count);
  DoubleLimb product(Term term) const;

  std::vector<DoubleLimb> counts_;
};

}  // namespace ienerve::compiled
