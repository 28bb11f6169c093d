// The count is linear in each table. Going back through the products gives its slope in every
// entry, as a table of the same scope. Slope times entry, summed where a literal holds, is that
// literal's marginal.
#include "tables/eliminate.hpp"

#include <unordered_map>
#include <unordered_set>

#include "tables/palette.hpp"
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
    for (const Step& step : pass.steps) needs_slope_.insert(step.result);
    for (const auto& given : pass.givens) needs_slope_.insert(given.first);
  }

  void find_marginals(std::span<Number> marginals) {
    start_at_roots();
    for (; !pass_.steps.empty(); pass_.steps.pop_back()) {
      const Step& step = pass_.steps.back();
      const Index slope = slopes_.extract(step.result).mapped();
      if (needs_slope_.contains(step.left)) slopes_[step.left] = slope_of(step.left, step, slope);
      const bool has_marginals =
          step.fold == Fold::add && plan_.has_origin(step.scope.back().variable);
      if (has_marginals || needs_slope_.contains(step.right)) {
        const Index own = slope_of(step.right, step, slope);
        if (has_marginals) read_marginals(step, own, marginals);
        needs_slope_.contains(step.right) ? void(slopes_[step.right] = own) : pass_.drop(own);
      }
      pass_.drop(slope);
      pass_.drop(step.result);
    }
    for (const auto& [table, given] : pass_.givens)
      if (slopes_.contains(table)) read_heads(given, pass_.table(slopes_[table]), marginals);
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
      slopes_[roots[place]] = pass_.constant(before * after[place + 1]);
      before *= pass_.table(roots[place]).entry(0);
    }
  }

  // Moves the last variable that is not kept to the end. The others stay in their order, in which
  // most entries of the tables are neighbours too.
  static Scope for_summing(Scope scope, const Scope& kept) {
    const auto last = std::find_if(scope.rbegin(), scope.rend(),
                                   [&](Axis each) { return !std::ranges::count(kept, each); });
    if (last != scope.rend()) std::rotate(scope.rbegin(), last, last + 1);
    return scope;
  }

  // The product of two tables and some clauses over `scope`, summed down to the `kept` variables.
  Index summed_product(Index left, Index right, std::span<const Clause> clauses, const Scope& scope,
                       const Scope& kept) {
    const Fold fold = scope.size() > kept.size() ? Fold::add : Fold::keep;
    Index sum = pass_.product(left, right, clauses, for_summing(scope, kept), fold, budget_);
    while (pass_.table(sum).scope.size() > kept.size()) {
      const Index wider = sum;
      const Scope order = for_summing(pass_.table(wider).scope, kept);
      sum = pass_.product(wider, one_, {}, order, Fold::add, budget_);
      pass_.drop(wider);
    }
    return sum;
  }

  Index slope_of(Index factor, const Step& step, Index slope) {
    const Scope& scope = pass_.table(factor).scope;
    const Index partner = factor == step.left ? step.right : step.left;
    const Index unsigned_slope = summed_product(slope, partner, step.clauses, step.scope, scope);
    if (step.fold != Fold::subtract) return unsigned_slope;
    const Index signs = pass_.weights_of(step.scope.back().variable);
    const Index own = pass_.product(unsigned_slope, signs, {}, scope, Fold::keep, budget_);
    pass_.drop(signs);
    pass_.drop(unsigned_slope);
    return own;
  }

  void read_marginals(const Step& step, Index slope, std::span<Number> marginals) {
    const Variable variable = step.scope.back().variable;
    const Index both =
        summed_product(slope, step.right, {}, pass_.table(slope).scope, {step.scope.back()});
    marginals[negative(plan_.origin[variable])] = pass_.table(both).entry(0);
    marginals[positive(plan_.origin[variable])] = pass_.table(both).entry(1);
    pass_.drop(both);
  }

  // A head is false wherever the factor has another code.
  void read_heads(const typename Pass<Table>::Given& given, const Table& slope,
                  std::span<Number> marginals) {
    std::vector<Number> masses(given.palette.size());
    for (std::size_t index = 0; index < given.codes.size(); index++)
      if (given.codes[index] != Factor::kZero) masses[given.codes[index]] += slope.entry(index);
    for (std::size_t code = 0; code < masses.size(); code++)
      masses[code] *= plan_.as_entry(given.palette[code]);
    const auto others =
        of_the_others(masses, 0, [](Number& sum, const Number& term) { sum += term; });
    for (std::size_t code = 0; code < masses.size(); code++)
      for (const Literal head : given.factor->heads[code]) {
        marginals[head] = masses[code];
        marginals[negation(head)] = others[code];
      }
    budget_.spend(4 * given.codes.size() + 400 * masses.size());
    if (budget_.exhausted()) throw OutOfWork();
  }

  const Plan& plan_;
  Pass<Table>& pass_;
  Budget& budget_;
  const Index one_;
  std::unordered_set<Index> needs_slope_;
  std::unordered_map<Index, Index> slopes_;
};

template <class Table>
std::vector<Number> run(const Plan& plan, const Fixed& fixed, Budget& budget) {
  Pass<Table> pass(plan, fixed, budget);
  if (plan.purpose.goal != Purpose::Goal::marginals) return {pass.count};
  std::vector<Number> numbers(2 * plan.network->shown);
  BackwardPass(plan, pass, budget).find_marginals(numbers);
  for (const auto& [variable, value] : fixed)
    if (plan.has_origin(variable)) numbers[positive(plan.origin[variable]) + !value] = pass.count;
  numbers.push_back(pass.count);
  return numbers;
}

}  // namespace

std::optional<std::vector<Number>> eliminate(const Plan& plan, const Fixed& fixed,
                                             Budget& budget) try {
  if (plan.entries == Plan::Entries::integers) return run<Table>(plan, fixed, budget);
  if (plan.entries == Plan::Entries::rounded) return run<RoundedTable>(plan, fixed, budget);
  return run<NumberTable>(plan, fixed, budget);
} catch (const OutOfWork&) {
  return std::nullopt;
}

std::optional<compiled::Circuit> compile(const Plan& plan, Budget& budget) try {
  compiled::Circuit circuit(plan.network->shown);
  const Pass<NodeTable> pass(plan, {}, budget, &circuit);
  std::vector<compiled::Node> factors{pass.count.is_zero() ? compiled::kFalse : compiled::kTrue};
  for (const auto root : pass.roots) factors.push_back(pass.table(root).entries[0]);
  circuit.root = circuit.product(factors);
  return circuit;
} catch (const OutOfWork&) {
  return std::nullopt;
}

}  // namespace ienerve::tables
