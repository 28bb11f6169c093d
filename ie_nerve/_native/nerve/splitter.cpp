#include "nerve/splitter.hpp"

#include <algorithm>
#include <functional>

namespace ienerve::nerve {

void Splitter::make_root(const Problem& problem, Node& root) {
  root.terms = Terms::negating(problem.clauses, problem.variables, control_.memory() / 6, meter());
  root.coefficient = weights_.outside(root.terms);
  if (weights_.uniform()) root.terms.names.clear();
}

bool Splitter::make_child(const Node& parent, int index, Node& child) {
  const CubeView cube = parent.make_child(index, child, cube_, space_);
  meter().spend(300 + weights_.cost(parent.terms));
  if (child.is_covered()) return false;
  child.coefficient = parent.coefficient;
  weights_.scale(child.coefficient, parent.terms, cube, space_.kept);
  if (parent.split == Split::terms) child.coefficient.negate();
  return !child.coefficient.is_zero();
}

void Splitter::open(Node& node, Number& known) {
  const Terms& terms = node.terms;
  known = 0;
  node.children = 0;
  if (terms.size <= 1) {
    add_weight(terms, {}, 1, known);
    for (int term = 0; term < terms.size; term++)
      add_weight(terms, terms.term(term, cube_), -1, known);
  } else if (const Reduction reduction = reduce(node, tuning_); reduction == Reduction::none) {
    count_or_split(node, known);
  } else if (reduction == Reduction::common) {
    add_weight(terms, {}, 1, known);
    add_weight(terms, node.cube, -1, known);
  }
  known *= node.coefficient;
}

void Splitter::count_or_split(Node& node, Number& known) {
  const auto walk_cost = [&](double faces) {
    return weights_.uniform() ? plain_cost(node.terms, space_) : weighted_walk_.cost(node, faces);
  };
  const auto [method, variable, faces, work] =
      choose(node, weights_.uniform() ? 1 : INFINITY, walk_cost, tuning_, space_);
  if (method == Method::variable) return node.split_on_variable(variable);
  if (work > longest_walk_) {
    skipped_work_ += work;
    return;
  }
  if (method == Method::table) {
    known = space_.kernels.uncovered(node.terms, space_);
    return;
  }
  if (method != Method::short_walk) node.sort_terms(space_);
  if (method == Method::factoring ? factor(node, known)
                                  : method != Method::terms && walk(node, faces, known))
    return;
  add_weight(node.terms, {}, 1, known);
  node.split_on_terms(node.terms.size);
}

// Counts two independent groups of terms at once, and leaves the bridges between them as children.
bool Splitter::factor(Node& node, Number& known) {
  if (nesting_ >= tuning_.product_depth) return false;
  const std::optional<Factoring> groups = find_product(node, tuning_, meter());
  if (!groups) return node.children;

  Number product = 1;
  std::vector<Word> used(node.terms.words());
  for (const std::vector<int>* group : {&groups->left, &groups->right}) {
    Node part;
    part.coefficient = 1;
    space_.kernels.restrict(node.terms, *group, {}, part.terms, space_);
    std::ranges::transform(used, space_.kept, used.begin(), std::bit_or());
    const std::optional<Number> value = count_now(std::move(part));
    if (!value) return false;
    product *= *value;
  }
  weights_.scale(known = product, node.terms, {}, used);
  node.split_on_bridges(*groups, space_);
  return true;
}

// The value of a subproblem, without a pause and on this thread alone, unless it takes too long.
std::optional<Number> Splitter::count_now(Node node) {
  const double limit = meter().spent() + 1e9 * tuning_.product_seconds;
  struct Nested {
    explicit Nested(int& nesting) : nesting(++nesting) {}
    ~Nested() { nesting--; }
    int& nesting;
  } nested(nesting_);
  Number sum, known;
  open(node, sum);
  std::vector<std::pair<Node, int>> path;
  path.emplace_back(std::move(node), 0);
  for (Node child; !path.empty();) {
    if (meter().spent() > limit) return std::nullopt;
    auto& [parent, next] = path.back();
    if (next == parent.children) {
      path.pop_back();
    } else if (make_child(parent, next++, child)) {
      open(child, known);
      sum += known;
      if (child.children) path.emplace_back(std::move(child), 0);
    }
  }
  return sum;
}

// Any terms that it leaves become the children.
bool Splitter::walk(Node& node, double faces, Number& known) {
  meter().spend(500 + node.terms.variables / 4);
  if (!weights_.uniform()) return weighted_walk_.run(node, faces, known);
  const TermsLeft left = space_.kernels.walk(node.terms, walk_work(tuning_), tally_, space_);
  if (!left) return false;
  node.split_on_terms(*left);
  tally_.get_sum(tallied_);
  known = tallied_;
  return true;
}

void Splitter::add_weight(const Terms& terms, CubeView cube, int sign, Number& sum) {
  meter().spend(weights_.cost(terms));
  product_ = sign;
  weights_.scale(product_, terms, cube);
  sum += product_;
}

}  // namespace ienerve::nerve
