#include "diagrams/diagrams.hpp"

#include <algorithm>

namespace ienerve::diagrams {
namespace {

std::uint64_t hash_of(Diagrams::Node node) {
  const std::uint64_t children = std::uint64_t{node.low} << 32 | node.high;
  const std::uint64_t mixed = children * 0x9E3779B97F4A7C15 + node.level * 0xC2B2AE3D27D4EB4F;
  return (mixed ^ mixed >> 29) * 0xD6E8FEB86659FD93 >> 32;
}

}  // namespace

Diagrams::Diagrams(Variable levels, Budget& budget)
    : budget_(budget), nodes_{{levels, kFalse, kFalse}, {levels, kTrue, kTrue}}, slots_(256) {
  grow();
}

void Diagrams::grow() {
  constexpr std::size_t kBytesPerSlot = 24;
  const std::size_t size = 2 * slots_.size();
  if (size * kBytesPerSlot > budget_.control().memory / 2 || size >> 31) throw Abandoned();
  slots_.assign(size, kFalse);
  memos_.assign(size / 4, {});
  for (Diagram diagram = kTrue + 1; diagram < nodes_.size(); diagram++)
    slot_for(nodes_[diagram]) = diagram;
  budget_.spend(10 * size);
}

Diagram& Diagrams::slot_for(Node wanted) {
  for (std::size_t place = hash_of(wanted);; place++)
    if (Diagram& slot = slots_[place & (slots_.size() - 1)]; !slot || nodes_[slot] == wanted)
      return slot;
}

Diagram Diagrams::node(Node wanted) {
  if (wanted.low == wanted.high) return wanted.low;
  if (2 * nodes_.size() > slots_.size()) grow();
  Diagram& slot = slot_for(wanted);
  if (!slot) {
    slot = nodes_.size();
    nodes_.push_back(wanted);
  }
  return slot;
}

Diagram Diagrams::of_clause(const Clause& clause) {
  Diagram rest = kFalse;
  for (auto literal = clause.rbegin(); literal != clause.rend(); ++literal)
    rest = node(is_negative(*literal) ? Node{variable_of(*literal), kTrue, rest}
                                      : Node{variable_of(*literal), rest, kTrue});
  return rest;
}

Diagram Diagrams::apply(Operation operation, Diagram left, Diagram right) {
  if (left > right) std::swap(left, right);
  const Node first = nodes_[left], second = nodes_[right];
  const Variable level = std::min(first.level, second.level);
  if (level > operation) operation = kAnd;
  if (operation == kOr) {
    if (left == kFalse || left == right) return right;
    if (left == kTrue) return kTrue;
  } else if (left == kFalse) {
    return kFalse;
  } else if (operation == kAnd && (left == kTrue || left == right)) {
    return right;
  }

  const Node arguments{operation, left, right};
  const auto memo = [&]() -> Memo& { return memos_[hash_of(arguments) & (memos_.size() - 1)]; };
  if (memo().arguments == arguments) return memo().result;
  budget_.spend(nodes_.size() < 1 << 18 ? 80 : 250);
  if (budget_.exhausted()) throw Abandoned();

  const auto side = [&](Diagram Node::* child) {
    return apply(operation, first.level == level ? first.*child : left,
                 second.level == level ? second.*child : right);
  };
  const Diagram low = side(&Node::low), high = side(&Node::high);
  const Diagram result = level == operation ? apply(kOr, low, high) : node({level, low, high});
  memo() = {arguments, result};
  return result;
}

std::vector<Diagram> Diagrams::reachable(Diagram root) {
  visited_.resize(nodes_.size());
  std::vector<Diagram> found;
  const auto visit = [&](Diagram diagram) {
    if (diagram <= kTrue || visited_[diagram]) return;
    visited_[diagram] = true;
    found.push_back(diagram);
  };
  visit(root);
  for (std::size_t next = 0; next < found.size(); next++) {
    visit(nodes_[found[next]].low);
    visit(nodes_[found[next]].high);
  }
  for (const Diagram diagram : found) visited_[diagram] = false;
  std::ranges::sort(found);
  budget_.spend(60 * found.size());
  return found;
}

}  // namespace ienerve::diagrams
