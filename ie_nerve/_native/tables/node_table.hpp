// Tables whose entries are the nodes of a circuit. A pass over them leaves a smooth d-DNNF, which
// for a Bayesian network is its arithmetic circuit.
#pragma once

#include "common/control.hpp"
#include "compiled/circuit.hpp"
#include "tables/network.hpp"

namespace ienerve::tables {

struct NodeTable {
  // For a gate of two terms.
  static constexpr Demand kDemand{50, 25};

  // Each code is the place of an entry in the palette.
  NodeTable(compiled::Circuit& circuit, Scope scope, std::span<const compiled::Node> palette,
            std::span<const std::uint32_t> codes);

  std::size_t bytes() const { return sizeof(compiled::Node) * entries.size(); }

  compiled::Circuit* circuit;
  Scope scope;
  std::vector<compiled::Node> entries;
};

// For each code of the factor, its heads and the negations of all others.
std::vector<compiled::Node> node_palette(compiled::Circuit& circuit, const Factor& factor);

inline Demand demand(const Product<NodeTable>& product) {
  return {NodeTable::kDemand.bytes * std::max(1.0, product.terms() / 2.0),
          NodeTable::kDemand.nanoseconds};
}
// It adds to the operands' circuit, on one thread. The result is void if the control stops.
NodeTable multiply(const Product<NodeTable>& product, Control& control);

}  // namespace ienerve::tables
