#include "tables/node_table.hpp"

#include "tables/blocks.hpp"

namespace ienerve::tables {
namespace {

using compiled::Circuit;
using compiled::kFalse;
using compiled::kTrue;
using compiled::Node;

// Most variables of a table matter to few of its entries, so many entries have the same terms. The
// latest gates are kept by the hash of their terms, and compared with them in full.
class RecentGates {
 public:
  RecentGates(Circuit& circuit, std::size_t entries)
      : circuit_(circuit), gates_(std::bit_ceil(std::min(2 * entries, kMost)), kFalse) {}

  Node gate_of(std::span<const Node> words) {
    if (words.empty() || !words[0]) return words.empty() ? kFalse : kTrue;
    if (words.size() == 2) return words[1];
    std::uint64_t hash = 0;
    for (const Node each : words) hash = (hash + each) * 0x9E3779B97F4A7C15;
    Node& gate = gates_[hash >> 40 & (gates_.size() - 1)];
    if (gate == kFalse || !std::ranges::equal(circuit_.words(gate), words))
      gate = circuit_.append_gate(words);
    return gate;
  }

 private:
  static constexpr std::size_t kMost = 1 << 16;

  Circuit& circuit_;
  std::vector<Node> gates_;
};

}  // namespace

NodeTable::NodeTable(Circuit& circuit, Scope variables, std::span<const Node> palette,
                     std::span<const std::uint32_t> codes)
    : circuit(&circuit), scope(std::move(variables)), entries(entries_of(scope), kFalse) {
  for (std::size_t index = 0; index < codes.size(); index++) entries[index] = palette[codes[index]];
}

// The negated heads before and after a code are each one gate, which extends that of its neighbour.
std::vector<Node> node_palette(Circuit& circuit, const Factor& factor) {
  const auto with_heads = [&](std::size_t code, bool negated, Node first, Node second) {
    circuit.open_gate();
    for (const Literal head : factor.heads[code]) circuit.add_literal(head ^ negated);
    circuit.add(first);
    circuit.add(second);
    circuit.end_term();
    return circuit.close_gate();
  };
  const std::size_t codes = factor.palette.size();
  std::vector<Node> palette(codes, kTrue);
  for (std::size_t code = codes - 1; code > Factor::kWithoutHead; code--)
    palette[code - 1] = with_heads(code, true, palette[code], kTrue);
  Node before = kTrue;
  for (std::size_t code = Factor::kWithoutHead + 1; code < codes; code++) {
    palette[code] = with_heads(code, false, before, palette[code]);
    if (code + 1 < codes) before = with_heads(code, true, before, kTrue);
  }
  palette[Factor::kZero] = kFalse;
  return palette;
}

NodeTable multiply(const Product<NodeTable>& product, Control& control) {
  NodeTable result(*product.left.circuit, product.result_scope(), {}, {});
  const Blocks blocks(product);
  const Operand left(product.left.entries.data(), product.left.scope, 1, blocks);
  const Operand right(product.right.entries.data(), product.right.scope, 1, blocks);
  RecentGates gates(*result.circuit, result.entries.size());
  const std::size_t room = 3 * blocks.terms;
  std::vector<Node> words(std::min(kBlockSize, result.entries.size()) * room);
  for (std::uint64_t number = 0; number < blocks.count; number++) {
    if (number % 64 == 63 && control.should_stop()) break;
    const Block block = blocks[number];
    std::array<std::uint32_t, kBlockSize> lengths{};
    for (std::uint32_t value = 0; value < blocks.terms; value++) {
      const std::uint64_t source = blocks.digits(block, value), places = blocks.allowed(source);
      const Node *const first = left.at(source), *const second = right.at(source);
      for (std::size_t i = 0; i < block.size; i++) {
        const Node one = first[left.offsets[i]], other = second[right.offsets[i]];
        if (!(places >> i & 1) || one == kFalse || other == kFalse) continue;
        // Below a hidden variable all entries are constants, so the term is empty.
        Node* const term = &words[i * room + lengths[i]];
        term[0] = 0;
        if (one != kTrue) term[++term[0]] = one;
        if (other != kTrue) term[++term[0]] = other;
        lengths[i] += 1 + term[0];
      }
    }
    for (std::size_t i = 0; i < block.size; i++)
      result.entries[block.start + i] = gates.gate_of({&words[i * room], lengths[i]});
  }
  return result;
}

}  // namespace ienerve::tables
