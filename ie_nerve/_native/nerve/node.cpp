#include "nerve/node.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace ienerve::nerve {

CubeView Node::make_child(int index, Node& child, Buffer<CubeWord>& storage,
                          Workspace& space) const {
  const bool on_terms = split == Split::terms;
  const int begin = on_terms ? children - index : 0;
  CubeView given = on_terms ? terms.term(begin - 1, storage) : cube;
  if (split == Split::variable && index) {
    *storage.reserve(1) = {cube[0].index, cube[0].fixed, cube[0].fixed};
    given = {storage.data(), 1};
  }
  const auto chosen = space.kernels.select(terms, given, begin, space);
  space.kernels.restrict(terms, chosen, given, child.terms, space);
  child.share = share * work_in(index);
  return given;
}

bool Node::is_covered() const { return std::ranges::count(terms.lengths, 0); }

// Long terms clash most, so they go first, where a term has the most candidates.
void Node::sort_terms(Workspace& space) {
  const std::vector<int>& lengths = terms.lengths;
  if (std::ranges::is_sorted(lengths, std::greater())) return;
  std::vector<int> starts(std::ranges::max(lengths) + 2);
  for (const int length : lengths) starts[length + 1]++;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  int* order = space.selection.reserve(terms.size);
  for (int term = 0; term < terms.size; term++)
    order[terms.size - 1 - starts[lengths[term]]++] = term;
  reorder({order, std::size_t(terms.size)}, space);
}

void Node::split_on_bridges(const Factoring& groups, Workspace& space) {
  std::vector<int> order = groups.bridges;
  order.insert(order.end(), groups.left.rbegin(), groups.left.rend());
  order.insert(order.end(), groups.right.rbegin(), groups.right.rend());
  reorder(order, space);
  split_on_terms(groups.bridges.size());
}

void Node::reorder(std::span<const int> order, Workspace& space) {
  space.kernels.restrict(terms, order, {}, space.reordered, space);
  std::swap(terms, space.reordered);
}

}  // namespace ienerve::nerve
