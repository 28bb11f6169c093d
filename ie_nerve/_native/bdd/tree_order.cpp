#include "bdd/tree_order.hpp"

#include "order/min_fill.hpp"
#include "order/selectors.hpp"

namespace ienerve::bdd {

// The tree is walked from its root, small subtrees first, so that few variables have to be
// remembered at any level.
std::optional<TreeOrder> tree_order(const Problem& problem, std::size_t longest_plain,
                                    std::uint64_t seed, Budget& budget) {
  const Selected selected = with_selectors(problem, longest_plain, problem.variables);
  const Elimination elimination =
      min_fill(selected.variables, selected.clauses, {selected.variables, seed, 0, 0}, budget);
  if (!elimination.complete()) return std::nullopt;

  const std::vector<std::uint32_t> parents = elimination.parents();
  const std::uint32_t root = parents.size();
  std::vector<std::uint32_t> below(root + 1, 1), by_size(root);
  for (std::uint32_t step = 0; step < root; step++) below[parents[step]] += below[step];
  std::iota(by_size.begin(), by_size.end(), 0);
  std::ranges::stable_sort(by_size, std::greater<>(),
                           [&](std::uint32_t step) { return below[step]; });
  const Jagged<std::uint32_t> children(root + 1, [&](auto emit) {
    for (const std::uint32_t step : by_size) emit(parents[step], step);
  });

  TreeOrder order{{}, elimination.order};
  for (std::vector<std::uint32_t> stack{root}; !stack.empty();) {
    const std::uint32_t step = stack.back();
    stack.pop_back();
    if (step < root) order.levels.push_back(elimination.order[step]);
    stack.insert(stack.end(), children[step].begin(), children[step].end());
  }
  return order;
}

}  // namespace ienerve::bdd
