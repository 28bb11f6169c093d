#include "diagrams/project.hpp"

#include <unordered_map>

#include "diagrams/diagrams.hpp"
#include "order/min_fill.hpp"
#include "order/selectors.hpp"

namespace ienerve::diagrams {
namespace {

constexpr std::size_t kLongestPlain = 8;

// Each variable's level. The tree decomposition is walked from its root, small subtrees first, so
// that few variables have to be remembered at any level.
std::vector<Variable> choose_levels(const Problem& problem, const Elimination& elimination) {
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

  std::vector<Variable> levels(problem.variables);
  Variable next = 0;
  for (std::vector<std::uint32_t> stack{root}; !stack.empty();) {
    const std::uint32_t step = stack.back();
    stack.pop_back();
    if (step < root && elimination.order[step] < levels.size())
      levels[elimination.order[step]] = next++;
    stack.insert(stack.end(), children[step].begin(), children[step].end());
  }
  return levels;
}

struct Factor {
  Diagram diagram;
  std::size_t size;
  std::vector<bool> support;  // By level.
};

class Projector {
 public:
  Projector(const Problem& problem, std::vector<Variable> levels, Budget& budget)
      : problem_(problem),
        levels_(std::move(levels)),
        budget_(budget),
        diagrams_(levels_.size(), budget) {
    for (Clause& clause : unpack(problem.clauses)) {
      for (Literal& each : clause) each = positive(levels_[variable_of(each)]) + is_negative(each);
      std::ranges::sort(clause);
      add(diagrams_.of_clause(clause));
    }
  }

  Number count(std::span<const Variable> order) {
    for (const Variable variable : order)
      if (variable < levels_.size() && is_hidden(variable)) eliminate(levels_[variable]);
    // From the deepest level up, so that each step only adds to the top of the conjunction.
    std::ranges::sort(factors_, std::greater<>(),
                      [&](const Factor& each) { return diagrams_[each.diagram].level; });
    Diagram all = kTrue;
    for (const Factor& factor : factors_) all = diagrams_.both(all, factor.diagram);
    return weigh(all);
  }

 private:
  bool is_hidden(Variable variable) const {
    return int(variable) >= problem_.variables - problem_.hidden;
  }

  void add(Diagram diagram) {
    const std::vector<Diagram> nodes = diagrams_.reachable(diagram);
    Factor& factor =
        factors_.emplace_back(Factor{diagram, nodes.size(), std::vector<bool>(levels_.size())});
    for (const Diagram node : nodes) factor.support[diagrams_[node].level] = true;
  }

  void eliminate(Variable level) {
    budget_.spend(5 * factors_.size());
    const auto bucket =
        std::ranges::partition(factors_, [&](const Factor& each) { return !each.support[level]; });
    if (bucket.empty()) return;
    std::ranges::sort(bucket, {}, &Factor::size);
    Diagram smaller = kTrue;
    for (const Factor& factor : std::span(bucket).first(bucket.size() - 1))
      smaller = diagrams_.both(smaller, factor.diagram);
    const Diagram result = diagrams_.both_for_some(level, smaller, bucket.back().diagram);
    factors_.erase(bucket.begin(), bucket.end());
    add(result);
  }

  // Goes down level by level, with the weight of all ways to reach each node that is still ahead.
  Number weigh(Diagram root) {
    std::vector<Variable> variable_at(levels_.size());
    for (Variable variable = 0; variable < levels_.size(); variable++)
      variable_at[levels_[variable]] = variable;
    std::unordered_map<Diagram, Number> reach{{root, 1}};
    for (Variable level = 0; level < levels_.size(); level++) {
      if (is_hidden(variable_at[level])) continue;
      const auto [when_true, when_false] = problem_.weights.empty()
                                               ? std::pair<Number, Number>(1, 1)
                                               : problem_.weights[variable_at[level]];
      std::unordered_map<Diagram, Number> next;
      for (const auto& [diagram, weight] : reach) {
        const Diagrams::Node node = diagrams_[diagram];
        next[node.level == level ? node.low : diagram] += weight * when_false;
        next[node.level == level ? node.high : diagram] += weight * when_true;
        budget_.spend(300 + 10 * weight.limbs());
        if (budget_.exhausted()) throw Abandoned();
      }
      reach = std::move(next);
    }
    return reach[kTrue];
  }

  const Problem& problem_;
  const std::vector<Variable> levels_;
  Budget& budget_;
  Diagrams diagrams_;
  std::vector<Factor> factors_;
};

}  // namespace

std::optional<Number> count_projection(const Problem& problem, std::uint64_t seed, Budget& budget) {
  if (Variable(problem.variables) > Diagrams::kMostLevels) return std::nullopt;
  const Selected selected = with_selectors(problem, kLongestPlain, problem.variables);
  const Elimination elimination =
      min_fill(selected.variables, selected.clauses, {selected.variables, seed, 0, 0}, budget);
  if (!elimination.complete()) return std::nullopt;
  try {
    return Projector(problem, choose_levels(problem, elimination), budget).count(elimination.order);
  } catch (const Abandoned&) {
    return std::nullopt;
  }
}

}  // namespace ienerve::diagrams
