// The count is linear in each table. Going back through the products gives its slope in every
// entry, as a table of the same scope. Slope times entry, summed where a literal holds, is that
// literal's marginal.
#include "tables/eliminate.hpp"

#include <unordered_map>
#include <unordered_set>

#include "tables/pass.hpp"

namespace ienerve::tables {
namespace {

template <class Table>
class BackwardPass {
  using Index = typename Pass<Table>::Index;
  using Step = typename Pass<Table>::Step;

 public:
  BackwardPass(const Plan& plan, Pass<Table>& pass, Budget& budget)
      : plan_(plan), pass_(pass), budget_(budget), one_(pass.one()) {
    for (const Step& step : pass.steps) is_result_.insert(step.result);
  }

  void find_marginals(std::span<Number> marginals) {
    start_at_roots();
    for (; !pass_.steps.empty(); pass_.steps.pop_back()) {
      const Step& step = pass_.steps.back();
      const Index slope = slopes_.extract(step.result).mapped();
      if (is_result_.contains(step.left)) slopes_[step.left] = slope_of(step.left, step, slope);
      const bool has_marginals = step.fold == Fold::add;
      if (has_marginals || is_result_.contains(step.right)) {
        const Index own = slope_of(step.right, step, slope);
        if (has_marginals) read_marginals(step, own, marginals);
        is_result_.contains(step.right) ? void(slopes_[step.right] = own) : pass_.drop(own);
      }
      pass_.drop(slope);
      pass_.drop(step.result);
    }
  }

 private:
  // The slope of a root is the product of the others, found without dividing.
  void start_at_roots() {
    const std::vector<Index>& roots = pass_.roots;
    std::vector<Number> after(roots.size() + 1, pass_.fixed_weight);
    for (std::size_t place = roots.size(); place--;)
      after[place] = after[place + 1] * pass_.table(roots[place]).entry(0);
    Number before = 1;
    for (std::size_t place = 0; place < roots.size(); place++) {
      slopes_[roots[place]] = pass_.constant({}, std::array{before * after[place + 1]});
      before *= pass_.table(roots[place]).entry(0);
    }
  }

  // The product of two tables and some clauses over `scope`, summed down to the `kept` variables.
  Index summed_product(Index left, Index right, std::span<const Clause> clauses, const Scope& scope,
                       const Scope& kept) {
    Scope order = kept;
    for (const Variable variable : scope)
      if (!std::ranges::count(kept, variable)) order.push_back(variable);
    const Fold fold = order.size() > kept.size() ? Fold::add : Fold::keep;
    Index sum = pass_.product(left, right, clauses, order, fold, budget_);
    while (pass_.table(sum).scope.size() > kept.size()) {
      const Index wider = sum;
      sum = pass_.product(wider, one_, {}, pass_.table(wider).scope, Fold::add, budget_);
      pass_.drop(wider);
    }
    return sum;
  }

  Index slope_of(Index factor, const Step& step, Index slope) {
    const Scope& scope = pass_.table(factor).scope;
    const Index partner = factor == step.left ? step.right : step.left;
    const Index unsigned_slope = summed_product(slope, partner, step.clauses, step.scope, scope);
    if (step.fold != Fold::subtract) return unsigned_slope;
    const Index signs = pass_.weights_of(step.scope.back());
    const Index own = pass_.product(unsigned_slope, signs, {}, scope, Fold::keep, budget_);
    pass_.drop(signs);
    pass_.drop(unsigned_slope);
    return own;
  }

  void read_marginals(const Step& step, Index slope, std::span<Number> marginals) {
    const Variable variable = step.scope.back();
    const Index both = summed_product(slope, step.right, {}, pass_.table(slope).scope, {variable});
    marginals[negative(plan_.origin[variable])] = pass_.table(both).entry(0);
    marginals[positive(plan_.origin[variable])] = pass_.table(both).entry(1);
    pass_.drop(both);
  }

  const Plan& plan_;
  Pass<Table>& pass_;
  Budget& budget_;
  const Index one_;
  std::unordered_set<Index> is_result_;
  std::unordered_map<Index, Index> slopes_;
};

template <class Table>
std::vector<Number> run(const Plan& plan, const std::vector<Literal>& fixed, Budget& budget) {
  Pass<Table> pass(plan, fixed, budget);
  if (plan.purpose.goal != Purpose::Goal::marginals) return {pass.count};
  std::vector<Number> numbers(2 * plan.shown);
  BackwardPass(plan, pass, budget).find_marginals(numbers);
  for (const Literal literal : fixed)
    if (const Variable variable = variable_of(literal); plan.kinds[variable] == Plan::Kind::shown)
      numbers[positive(plan.origin[variable]) + is_negative(literal)] = pass.count;
  numbers.push_back(pass.count);
  return numbers;
}

}  // namespace

std::optional<std::vector<Number>> eliminate(const Plan& plan, const std::vector<Literal>& fixed,
                                             Budget& budget) try {
  if (plan.entries == Plan::Entries::integers) return run<Table>(plan, fixed, budget);
  if (plan.entries == Plan::Entries::rounded) return run<RoundedTable>(plan, fixed, budget);
  return run<NumberTable>(plan, fixed, budget);
} catch (const OutOfWork&) {
  return std::nullopt;
}

}  // namespace ienerve::tables
