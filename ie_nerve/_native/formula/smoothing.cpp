// From any decision-DNNF to a smooth one, with the checks that make its count right.
//
// Both need the variables below each node. Numbered as a depth-first walk meets them, those form
// few ranges, and a range of free variables is a product of few shared blocks.
#include <algorithm>
#include <bit>

#include "formula/nnf.hpp"

namespace ienerve::reader {
namespace {

using compiled::kFalse;
using compiled::kTrue;
using compiled::Node;
using Index = std::uint32_t;  // Of a node of the file.

struct Range {
  Variable first, end;
  auto operator<=>(const Range&) const = default;
};
using Ranges = std::vector<Range>;  // Ascending, with gaps between them.

// Sorts and joins them. Returns a variable that two of them share, if any.
std::optional<Variable> unite(Ranges& ranges) {
  std::ranges::sort(ranges);
  std::optional<Variable> shared;
  std::size_t kept = 0;
  for (const Range each : ranges) {
    Range* const last = kept ? &ranges[kept - 1] : nullptr;
    if (last && each.first < last->end) shared = each.first;
    if (last && each.first <= last->end)
      last->end = std::max(last->end, each.end);
    else
      ranges[kept++] = each;
  }
  ranges.resize(kept);
  return shared;
}

class Smoother {
 public:
  Smoother(const Nnf& nnf, std::size_t most_edges)
      : nnf_(nnf), most_edges_(most_edges), states_(nnf.nodes.size()) {}

  Smoothed run() {
    const std::vector<Index> order = children_first();
    const Variable variables = result_.numbers.size();
    circuit() = compiled::Circuit(variables);
    is_in_first_.resize(2 * variables);
    for (const Index index : order) {
      interruption_point();
      const Nnf::Kind kind = nnf_.nodes[index].kind;
      if (kind == Nnf::Kind::literal) add_literal(index);
      if (kind == Nnf::Kind::conjunction) add_conjunction(index, nnf_.children[index]);
      if (kind == Nnf::Kind::disjunction) add_disjunction(index);
      for (const Index child : nnf_.children[index])
        if (!--states_[child].waiting_parents) states_[child].ranges = Ranges();
      if (circuit().factors() > most_edges_)
        throw BadCircuit("made smooth, the circuit is past the limit on edges", 0);
    }
    std::vector<Node> factors{states_[nnf_.root].node};
    if (variables) add_missing({{0, variables}}, states_[nnf_.root].ranges, factors);
    circuit().root = circuit().product(factors);
    circuit() = pruned(circuit());
    return std::move(result_);
  }

 private:
  struct State {
    Ranges ranges;
    Node node = kFalse;
    std::uint32_t waiting_parents = 0;
    enum : std::uint8_t { unseen, open, closed } visit = unseen;
  };

  compiled::Circuit& circuit() { return result_.circuit; }
  [[noreturn]] void refuse(Index index, const std::string& cause) const {
    throw BadCircuit(cause, nnf_.nodes[index].line);
  }

  // It also numbers the variables.
  std::vector<Index> children_first() {
    std::vector<Index> order;
    std::vector<std::pair<Index, std::uint32_t>> path{{nnf_.root, 0}};
    states_[nnf_.root].visit = State::open;
    for (Steps steps; !path.empty(); steps.next()) {
      const auto [index, done] = path.back();
      if (done == nnf_.children[index].size()) {
        if (nnf_.nodes[index].kind == Nnf::Kind::literal) number(nnf_.nodes[index].literal);
        states_[index].visit = State::closed;
        order.push_back(index);
        path.pop_back();
        continue;
      }
      const Index child = nnf_.children[index][path.back().second++];
      State& state = states_[child];
      state.waiting_parents++;
      if (state.visit == State::open) refuse(child, "this node is its own descendant");
      if (state.visit == State::unseen) path.emplace_back(child, 0), state.visit = State::open;
    }
    for (Index index = 0; nnf_.must_reach_all && index < states_.size(); index++)
      if (states_[index].visit == State::unseen && !nnf_.children[index].empty())
        refuse(index, "the root does not reach this node; the file may be truncated");
    return order;
  }

  void number(Literal literal) {
    if (own_.try_emplace(variable_of(literal), result_.numbers.size()).second)
      result_.numbers.push_back(variable_of(literal) + 1);
  }

  void add_literal(Index index) {
    const Literal literal = nnf_.nodes[index].literal;
    const Variable variable = own_[variable_of(literal)];
    states_[index].ranges = {{variable, variable + 1}};
    states_[index].node = circuit().leaves.of_literal(positive(variable) + is_negative(literal));
  }

  void add_conjunction(Index index, std::span<const Index> children) {
    State& state = states_[index];
    std::vector<Node> factors;
    for (const Index child : children) {
      const Ranges& own = states_[child].ranges;
      state.ranges.insert(state.ranges.end(), own.begin(), own.end());
      factors.push_back(states_[child].node);
      // One child that is listed again and again must not fill the memory.
      if (state.ranges.size() > result_.numbers.size()) break;
    }
    if (const std::optional<Variable> shared = unite(state.ranges))
      refuse(index,
             "the circuit is not decomposable: two parts of this conjunction have variable " +
                 std::to_string(result_.numbers[*shared]));
    state.ranges.shrink_to_fit();
    state.node = circuit().product(factors);
  }

  void add_disjunction(Index index) {
    std::vector<Index> possible;
    for (const Index child : nnf_.children[index])
      if (states_[child].node != kFalse) possible.push_back(child);
    if (possible.size() == 1) return add_conjunction(index, possible);
    if (possible.empty()) return;
    if (possible.size() > 2)
      refuse(index, "this disjunction is no decision: it has more than two alternatives");
    std::vector<Node> terms[2];
    if (!find_decision(possible, false, terms) && !find_decision(possible, true, terms))
      refuse(index,
             "this disjunction is no decision: no variable is true in one alternative and false "
             "in the other");

    State& state = states_[index];
    const Ranges* const own[] = {&states_[possible[0]].ranges, &states_[possible[1]].ranges};
    state.ranges = *own[0];
    state.ranges.insert(state.ranges.end(), own[1]->begin(), own[1]->end());
    unite(state.ranges);
    for (const int side : {0, 1}) add_missing(state.ranges, *own[side], terms[side]);
    if (terms[0].size() == 1 && terms[1].size() == 1) {
      state.node = circuit().leaves.of_free(state.ranges[0].first);
      return;
    }
    circuit().open_gate();
    for (const std::vector<Node>& term : terms) {
      for (const Node factor : term) circuit().add(factor);
      circuit().end_term();
    }
    state.node = circuit().close_gate();
  }

  // Gives the factors of both alternatives, with opposite literals first. With `is_deep` it looks
  // into conjunctions within conjunctions.
  bool find_decision(std::span<const Index> sides, bool is_deep, std::vector<Node> (&terms)[2]) {
    const compiled::Leaves leaves = circuit().leaves;
    for (const int side : {0, 1}) terms[side] = factors_of(states_[sides[side]].node, is_deep);
    const auto mark_first = [&](bool mark) {
      for (const Node each : terms[0])
        if (leaves.is_literal(each)) is_in_first_[leaves.literal(each)] = mark;
    };
    mark_first(true);
    const auto found = std::ranges::find_if(terms[1], [&](Node each) {
      return leaves.is_literal(each) && is_in_first_[negation(leaves.literal(each))];
    });
    mark_first(false);
    if (found == terms[1].end()) return false;
    const Node opposite = leaves.of_literal(negation(leaves.literal(*found)));
    std::swap(terms[1][0], *found);
    std::swap(terms[0][0], *std::ranges::find(terms[0], opposite));
    return true;
  }

  std::vector<Node> factors_of(Node whole, bool is_deep) {
    std::vector<Node> factors, waiting{whole};
    while (!waiting.empty()) {
      const Node node = waiting.back();
      waiting.pop_back();
      if (circuit().is_gate(node) && circuit().terms(node).is_single()) {
        std::vector<Node>& target = is_deep ? waiting : factors;
        for (const Node factor : *circuit().terms(node)) target.push_back(factor);
      } else if (node != kTrue) {
        factors.push_back(node);
      }
    }
    return factors;
  }

  // Adds the variables of `whole` that `part` lacks, as free ones.
  void add_missing(const Ranges& whole, const Ranges& part, std::vector<Node>& factors) {
    auto next = part.begin();
    for (auto [first, end] : whole) {
      for (; next != part.end() && next->first < end; first = next++->end)
        add_free(first, next->first, factors);
      add_free(first, end, factors);
    }
  }

  void add_free(Variable first, Variable end, std::vector<Node>& factors) {
    while (first < end) {
      const Variable size = std::min(std::bit_floor(end - first), first ? first & -first : end);
      factors.push_back(free_block(first, size));
      first += size;
    }
  }

  // The size is a power of two that divides `first`.
  Node free_block(Variable first, Variable size) {
    if (size == 1) return circuit().leaves.of_free(first);
    const Variable middle = first + size / 2;  // No other block has the same.
    if (blocks_.size() <= middle) blocks_.resize(result_.numbers.size());
    if (!blocks_[middle]) {
      const Node halves[] = {free_block(first, size / 2), free_block(middle, size / 2)};
      blocks_[middle] = circuit().product(halves);
    }
    return blocks_[middle];
  }

  const Nnf& nnf_;
  const std::size_t most_edges_;
  std::vector<State> states_;
  Smoothed result_;
  std::unordered_map<Variable, Variable> own_;  // By the file's variable.
  std::vector<bool> is_in_first_;
  std::vector<Node> blocks_;
};

}  // namespace

Smoothed smoothed(const Nnf& nnf, std::size_t most_edges) {
  return Smoother(nnf, most_edges).run();
}

}  // namespace ienerve::reader
