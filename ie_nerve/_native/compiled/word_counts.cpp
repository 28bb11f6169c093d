#include "compiled/word_counts.hpp"

namespace ienerve::compiled {

std::optional<WordCounts> WordCounts::of(const Circuit& circuit, std::vector<DoubleLimb> leaves,
                                         Control& control) {
  WordCounts found;
  std::vector<DoubleLimb>& counts = found.counts_ = std::move(leaves);
  counts.reserve(circuit.end());
  for (Node gate = circuit.leaves.end(); gate < circuit.end(); gate++) {
    if (gate % 4096 == 0 && control.should_stop()) break;
    DoubleLimb sum = 0;
    for (const Term term : circuit.terms(gate)) {
      DoubleLimb product = 1;
      for (const Node factor : term)
        if (__builtin_mul_overflow(product, counts[factor], &product)) return std::nullopt;
      if (__builtin_add_overflow(sum, product, &sum)) return std::nullopt;
    }
    counts.push_back(sum);
  }
  counts.resize(circuit.end());
  return found;
}

Integer WordCounts::as_integer(DoubleLimb count) {
  const Limb limbs[] = {Limb(count), Limb(count >> 64)};
  return {limbs, false};
}

DoubleLimb WordCounts::product(Term term) const {
  DoubleLimb product = 1;
  for (const Node factor : term) product *= counts_[factor];
  return product;
}

// A slope times its node's count is a part of the root's count, so none overflows.
std::vector<Integer> WordCounts::slopes(const Circuit& circuit, Control& control) const {
  std::vector<DoubleLimb> slopes(counts_.size());
  slopes[circuit.root] = 1;
  for (Node gate = circuit.root; circuit.is_gate(gate); gate--) {
    if (gate % 4096 == 0 && control.should_stop()) break;
    const DoubleLimb slope = slopes[gate];
    if (!slope) continue;
    for (const Term term : circuit.terms(gate)) {
      const DoubleLimb whole = product(term);
      if (!whole) continue;
      for (const Node factor : term) {
        const DoubleLimb own = counts_[factor];
        slopes[factor] += slope * (own == whole ? 1 : own == 1 ? whole : whole / own);
      }
    }
  }
  std::vector<Integer> of_leaves;
  for (Node leaf = 0; leaf < circuit.leaves.end(); leaf++)
    of_leaves.push_back(as_integer(slopes[leaf]));
  return of_leaves;
}

}  // namespace ienerve::compiled
