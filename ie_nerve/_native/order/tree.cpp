// Bag i holds order[i] and later[i]. One more bag, the parent of all roots, holds the vertices that
// were not eliminated.
#include "order/tree.hpp"

namespace ienerve {
namespace {

std::uint32_t find_centroid(const Elimination& elimination,
                            std::span<const std::uint32_t> parents) {
  std::vector<std::uint32_t> below(parents.size() + 1);
  for (std::uint32_t bag = 0; bag < parents.size(); bag++) {
    if (2 * ++below[bag] > elimination.variables) return bag;
    below[parents[bag]] += below[bag];
  }
  return parents.size();
}

}  // namespace

RootedTree root_at_centroid(const Elimination& elimination) {
  const std::vector<std::uint32_t> parents = elimination.parents(), steps = elimination.steps();
  const std::uint32_t last = parents.size();
  const Jagged<std::uint32_t> adjacent(last + 1, [&](auto emit) {
    for (std::uint32_t bag = 0; bag < last; bag++) {
      emit(bag, parents[bag]);
      emit(parents[bag], bag);
    }
  });

  constexpr std::uint32_t kUnseen = ~0u;
  RootedTree tree{{}, std::vector<std::uint32_t>(elimination.variables, kUnseen)};
  struct Visit {
    std::uint32_t bag, from, depth;
  };
  std::vector<Visit> stack{{find_centroid(elimination, parents), kUnseen, 0}};
  while (!stack.empty()) {
    const Visit visit = stack.back();
    stack.pop_back();
    const std::size_t before = tree.preorder.size();
    const auto place = [&](Variable vertex) {
      if (tree.depth[vertex] != kUnseen) return;
      tree.depth[vertex] = visit.depth;
      tree.preorder.push_back(vertex);
    };
    if (visit.bag < last) {
      std::ranges::for_each(elimination.later[visit.bag], place);
      place(elimination.order[visit.bag]);
    } else {
      for (Variable vertex = 0; vertex < steps.size(); vertex++)
        if (steps[vertex] == last) place(vertex);
    }
    const std::uint32_t depth = visit.depth + (tree.preorder.size() > before);
    for (const std::uint32_t next : adjacent[visit.bag]) {
      if (next == visit.from) continue;
      // A child that contains this whole bag is the same bag, only larger.
      const std::size_t size = visit.bag < last ? elimination.later[visit.bag].size() + 1 : 0;
      const bool contains = next < visit.bag && elimination.later[next].size() == size;
      stack.push_back({next, visit.bag, contains && size ? visit.depth : depth});
    }
  }
  return tree;
}

}  // namespace ienerve
