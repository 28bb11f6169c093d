// A tree decomposition seen from its centroid, the bag whose removal leaves the most even parts.
#pragma once

#include "order/min_fill.hpp"

namespace ienerve {

struct RootedTree {
  std::vector<Variable> preorder;    // Each subtree's own vertices are consecutive.
  std::vector<std::uint32_t> depth;  // By vertex: the bags above its first that bring new vertices.
};

RootedTree root_at_centroid(const Elimination& elimination);

}  // namespace ienerve
