#include "bdd/blocks.hpp"

#include <algorithm>
#include <random>

#include "bdd/tree_order.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::uint32_t kNone = ~0u;

class BlockMaker {
 public:
  BlockMaker(const Netlist& netlist, const BlockOptions& options, Budget& budget)
      : netlist_(netlist),
        options_(options),
        budget_(budget),
        rule_of_(netlist.origins.size()),
        depth_(netlist.origins.size()),
        local_(netlist.origins.size(), kNone),
        random_(options.seed) {
    for (const Netlist::Rule& rule : netlist.rules) {
      std::uint32_t deepest = 0;
      for (const std::uint32_t index : rule.clauses) deepest = std::max(deepest, depth_of(index));
      rule_of_[variable_of(rule.head)] = &rule;
      depth_[variable_of(rule.head)] = deepest + 1;
    }
  }

  std::optional<Block> make(std::vector<std::uint32_t> constraints) {
    inputs_.clear();
    gates_.clear();
    std::ranges::stable_sort(constraints, {}, [&](std::uint32_t each) { return depth_of(each); });
    for (std::size_t place = constraints.size(); place--;)
      visit_inputs_of({&constraints[place], 1});
    if (inputs_.size() > options_.most_levels) return std::nullopt;

    Block block;
    const auto is_quantified = [&](Variable each) {
      return netlist_.origins[each] == Origin::quantified;
    };
    const bool quantifies = std::ranges::any_of(inputs_, is_quantified);
    std::vector<Variable> elimination(inputs_.rbegin(), inputs_.rend());
    if (quantifies && options_.follows_tree && !follow_tree(constraints, elimination))
      return std::nullopt;
    number_variables();
    for (const Variable each : elimination)
      if (is_quantified(each)) block.quantified.push_back(local_[each]);

    for (const Variable gate : gates_) {
      for (const std::uint32_t index : rule_of_[gate]->clauses) add_clause(block, index, gate);
      block.steps.push_back({std::uint32_t(block.clauses.size()), true});
    }
    for (const std::uint32_t index : constraints)
      if (netlist_.is_claim[index]) {
        add_clause(block, index, kNone);
        block.steps.push_back({std::uint32_t(block.clauses.size()), false, true});
      }
    std::erase_if(constraints, [&](std::uint32_t each) -> bool { return netlist_.is_claim[each]; });
    // Constraints stay apart only so that each quantifier can be applied to a few of them.
    for (const std::uint32_t index : constraints) {
      add_clause(block, index, kNone);
      if (quantifies || index == constraints.back())
        block.steps.push_back({std::uint32_t(block.clauses.size()), false});
    }
    for (const Variable each : block.inputs = inputs_) local_[each] = kNone;
    return block;
  }

 private:
  std::uint32_t depth_of(std::uint32_t index) const {
    std::uint32_t deepest = 0;
    for (const Literal each : netlist_.clauses[index])
      deepest = std::max(deepest, depth_[variable_of(each)]);
    return deepest;
  }

  // Depth first, so that the inputs of a gate stay together. Seed 0 puts a gate's own inputs above
  // those of its deepest child, which lets each step of a counter add one node to the last.
  void visit_inputs_of(std::span<const std::uint32_t> clauses) {
    std::vector<std::pair<Variable, bool>> stack;  // With whether its children are done.
    const auto push_children = [&](std::span<const std::uint32_t> indices) {
      const std::size_t first = stack.size();
      for (const std::uint32_t index : indices) {
        budget_.spend(60 * netlist_.clauses[index].size());
        for (const Literal each : netlist_.clauses[index])
          if (local_[variable_of(each)] == kNone) stack.emplace_back(variable_of(each), false);
      }
      const auto children = std::span(stack).subspan(first);
      std::ranges::reverse(children);
      if (options_.seed > 2) return void(std::ranges::shuffle(children, random_));
      std::ranges::stable_sort(children, {}, [&](auto child) {
        const std::uint32_t depth = depth_[child.first];
        return options_.seed == 0 ? depth - 1 : options_.seed == 1 ? depth : ~depth;
      });
    };
    for (push_children(clauses); !stack.empty();) {
      const auto [variable, done] = stack.back();
      stack.pop_back();
      if (done) gates_.push_back(variable);
      if (std::exchange(local_[variable], 0) != kNone) continue;
      if (netlist_.is_defined(variable)) {
        stack.emplace_back(variable, true);
        push_children(rule_of_[variable]->clauses);
      } else {
        inputs_.push_back(variable);
      }
    }
  }

  void number_variables() {
    Variable next = 0;
    for (const Variable each : inputs_) local_[each] = next++;
    for (const Variable each : gates_) local_[each] = next++;
  }

  bool follow_tree(std::vector<std::uint32_t> indices, std::vector<Variable>& elimination) {
    std::ranges::sort(inputs_);
    number_variables();
    for (const Variable gate : gates_)
      std::ranges::copy(rule_of_[gate]->clauses, std::back_inserter(indices));
    Problem graph;
    graph.variables = inputs_.size() + gates_.size();
    for (const std::uint32_t index : indices) {
      for (const Literal each : netlist_.clauses[index])
        graph.clauses.push_back(local_[variable_of(each)] + 1);
      graph.clauses.push_back(0);
    }
    const auto tree = tree_order(graph, options_.longest_plain, options_.seed, budget_);
    if (!tree) return false;
    const auto inputs_among = [&](const std::vector<Variable>& order) {
      std::vector<Variable> named;
      for (const Variable each : order)
        if (each < inputs_.size()) named.push_back(inputs_[each]);
      return named;
    };
    elimination = inputs_among(tree->elimination);
    inputs_ = inputs_among(tree->levels);
    return true;
  }

  // A gate of the block is true where its head is not demanded.
  void add_clause(Block& block, std::uint32_t index, Variable left_out) {
    clause_.clear();
    for (const Literal literal : netlist_.clauses[index]) {
      const Variable variable = variable_of(literal);
      const bool negated =
          rule_of_[variable] ? literal == rule_of_[variable]->head : is_negative(literal);
      if (variable != left_out) clause_.push_back(positive(local_[variable]) + negated);
    }
    std::ranges::sort(clause_, std::greater<>());  // So that each literal goes on top of the rest.
    block.clauses.append(clause_);
  }

  const Netlist& netlist_;
  const BlockOptions& options_;
  Budget& budget_;
  std::vector<const Netlist::Rule*> rule_of_;
  std::vector<std::uint32_t> depth_;
  std::vector<Variable> local_;  // kNone until a variable is visited.
  std::vector<Variable> inputs_, gates_;
  Clause clause_;
  std::mt19937_64 random_;
};

}  // namespace

std::vector<std::vector<std::uint32_t>> group_clauses(const Netlist& netlist,
                                                      std::span<const std::uint32_t> clauses) {
  std::vector<Variable> leader(netlist.origins.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto find = [&](Variable variable) {
    while (leader[variable] != variable) variable = leader[variable] = leader[leader[variable]];
    return variable;
  };
  const auto join = [&](std::uint32_t index) {
    Variable first = kNone;
    for (const Literal literal : netlist.clauses[index]) {
      if (netlist.origins[variable_of(literal)] == Origin::input) continue;
      const Variable other = find(variable_of(literal));
      leader[other] = first = first == kNone ? other : first;
    }
    return first;
  };
  for (const Netlist::Rule& rule : netlist.rules) std::ranges::for_each(rule.clauses, join);
  std::ranges::for_each(clauses, join);

  std::vector<std::vector<std::uint32_t>> groups;
  std::vector<std::uint32_t> group_of(leader.size(), kNone), outer;
  for (const std::uint32_t index : clauses) {
    const Variable first = join(index);
    if (first != kNone && group_of[first] == kNone) {
      group_of[first] = groups.size();
      groups.emplace_back();
    }
    (first == kNone ? outer : groups[group_of[first]]).push_back(index);
  }
  groups.push_back(std::move(outer));
  return groups;
}

std::size_t count_blocks(const Netlist& netlist) {
  return group_clauses(netlist, netlist.constraints).size() - 1;
}

std::optional<Blocks> split_into_blocks(const Netlist& netlist, const BlockOptions& options,
                                        Budget& budget) {
  Blocks result;
  std::vector<std::vector<std::uint32_t>> groups{netlist.constraints, {}};
  if (!options.as_one) groups = group_clauses(netlist, netlist.constraints);
  for (const std::uint32_t index : groups.back())
    result.clauses.push_back(std::make_shared<Bdd>(of_clause(netlist.clauses[index])));
  budget.spend(200 * groups.back().size());
  groups.pop_back();

  BlockMaker maker(netlist, options, budget);
  for (std::vector<std::uint32_t>& constraints : groups) {
    std::optional<Block> block = maker.make(std::move(constraints));
    if (!block || budget.exhausted()) return std::nullopt;
    result.blocks.push_back(std::move(*block));
  }
  return result;
}

}  // namespace ienerve::bdd
