// The tree decomposition that results when the steps of another are taken in a new order.
#pragma once

#include "order/min_fill.hpp"

namespace ienerve {

// The elimination must be complete, and `steps` must name each of its steps once.
Elimination reordered(const Elimination& elimination, const std::vector<std::uint32_t>& steps,
                      const std::vector<Clause>& clauses);

}  // namespace ienerve
