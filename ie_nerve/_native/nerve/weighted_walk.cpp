#include "nerve/weighted_walk.hpp"

#include <algorithm>

namespace ienerve::nerve {

// None if only long numbers will do.
std::optional<TreePlan> WeightedWalk::plan(const Node& node, double faces) {
  int lanes = 1;
  if (!weights_.shares()) {
    const Residues* residues = weights_.residues();
    if (!residues) return std::nullopt;
    lanes = residues->lanes_for(weights_.bits(node.terms));
    if (lanes > residues->lanes()) return std::nullopt;
  }
  return TreePlan(node.terms, space_.kernels.sharing(node.terms, space_), faces,
                  weights_.shares() != nullptr, false, lanes, tuning_);
}

WalkCost WeightedWalk::cost(const Node& node, double faces) {
  if (const std::optional<TreePlan> tree = plan(node, faces)) return tree_cost(*tree, tuning_);
  return {.fits = node.terms.size <= HornerWalk::kMaxTerms,
          .face = weights_.cost(node.terms) / 2,
          .share = tuning_.tree_share};
}

bool WeightedWalk::run(const Node& node, double faces, Number& result) {
  const Terms& terms = node.terms;
  const std::optional<TreePlan> tree = plan(node, faces);
  if (!tree || !tree->fits)
    return terms.size <= HornerWalk::kMaxTerms &&
           horner_.run(terms, tuning_.walk_seconds * 1e9, result);

  if (const Shares* shares = weights_.shares()) {
    RoundedSums sums;
    if (!space_.kernels.rounded_walk(terms, *tree, shares->data(), sums, nullptr, space_))
      return false;
    const Enclosure sum = shares->enclose(sums, std::ranges::max(terms.lengths) + tree->chunks);
    result = sum.ball() + 1;
    weights_.scale(result, terms);
    space_.meter.spend(weights_.cost(terms));
    return true;
  }
  const Residues& residues = *weights_.residues();
  residues_.assign(residues.stride(), 1);
  for (const int name : terms.names)
    space_.kernels.multiply_residues(residues, tree->lanes, residues_.data(), residues.sum(name));
  if (!space_.kernels.exact_walk(terms, *tree, residues, residues_.data(), nullptr, space_))
    return false;
  result = residues.number(std::span(residues_).first(tree->lanes));
  space_.meter.spend(tree->lanes * (30 + 0.3 * terms.variables + 2 * tree->lanes));
  return true;
}

}  // namespace ienerve::nerve
