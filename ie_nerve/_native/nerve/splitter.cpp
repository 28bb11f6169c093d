#include "nerve/splitter.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "nerve/factoring.hpp"

namespace ienerve::nerve {

void Splitter::make_root(const Problem& problem, int levels, Node& root) {
  root.terms = Terms::negating(problem.clauses, problem.variables, control_.memory / 6, meter());
  root.coefficient = weights_.outside(root.terms);
  root.levels = levels;
  if (weights_.uniform()) root.terms.names.clear();
}

bool Splitter::make_child(const Node& parent, int index, Node& child) {
  const bool on_terms = parent.split == Split::terms;
  const int begin = on_terms ? parent.children - index : 0;
  CubeView cube = on_terms ? parent.terms.term(begin - 1, cube_) : parent.cube;
  CubeWord literal;
  if (parent.split == Split::variable && index) {
    literal = {cube[0].index, cube[0].fixed, cube[0].fixed};
    cube = {&literal, 1};
  }
  const auto chosen = kernels_.select(parent.terms, cube, begin, space_);
  kernels_.restrict(parent.terms, chosen, cube, child.terms, space_);
  meter().spend(300 + weights_.cost(parent.terms));
  if (std::ranges::count(child.terms.lengths, 0)) return false;

  child.coefficient = parent.coefficient;
  weights_.scale(child.coefficient, parent.terms, cube, space_.kept);
  if (on_terms) child.coefficient.negate();
  child.levels = parent.levels - on_terms;
  child.share = parent.share * parent.work_in(index);
  return !child.coefficient.is_zero();
}

void Splitter::open(Node& node, Number& known) {
  known = 0;
  node.children = 0;
  if (!reduce(node, known)) {
    const auto [method, variable] = choose(node, weights_, tuning_, kernels_, space_);
    if (method == Method::variable) {
      node.split_on_variable(variable);
    } else if (method == Method::table) {
      known = kernels_.uncovered(node.terms, space_);
    } else {
      if (method != Method::short_walk) sort_terms(node.terms);
      const bool done = method == Method::factoring ? factor(node, known)
                                                    : method != Method::terms && walk(node, known);
      if (!done) {
        add_weight(node.terms, {}, 1, known);
        node.split_on_terms(node.terms.size);
      }
    }
  }
  known *= node.coefficient;
}

// Takes a step that needs no choice, if there is one.
bool Splitter::reduce(Node& node, Number& known) {
  const Terms& terms = node.terms;
  if (node.levels == 1 || terms.size <= 1) {
    add_weight(terms, {}, 1, known);
    for (int term = 0; term < terms.size; term++)
      add_weight(terms, terms.term(term, cube_), -1, known);
    return true;
  }
  if (terms.size <= std::min(kFewTerms, tuning_.walk_terms)) return false;

  if (std::ranges::count(terms.lengths, 1)) {
    find_forced_literals(terms, node.cube);
  } else {
    find_common_literals(terms, node.cube);
    if (node.cube.empty()) return false;
    add_weight(terms, {}, 1, known);
    add_weight(terms, node.cube, -1, known);
  }
  node.split = Split::cube;
  node.children = 1;
  return true;
}

// Counts two independent groups of terms at once, and leaves the bridges between them as children.
// But first it splits on any variable that ties many pairs together.
bool Splitter::factor(Node& node, Number& known) {
  constexpr int kDeepestNesting = 8;
  if (nesting_ >= kDeepestNesting) return false;
  const PairSurvey survey = survey_pairs(node.terms, meter());
  const double tied = survey.share * tuning_.variable_bias;
  if (tied > 0.04 && tied * survey.pairs * tuning_.factoring_bias > 10 * node.terms.size) {
    node.split_on_variable(survey.variable);
    return true;
  }
  const Factoring groups = find_factoring(node.terms, survey, meter());
  if (groups.pairs() * tuning_.factoring_bias <= 0.2 * survey.pairs) return false;

  Number product = 1;
  std::vector<Word> used(node.terms.words());
  std::vector<int> order = groups.bridges;
  for (const std::vector<int>* group : {&groups.left, &groups.right}) {
    Node part;
    part.coefficient = 1;
    kernels_.restrict(node.terms, *group, {}, part.terms, space_);
    std::ranges::transform(used, space_.kept, used.begin(), std::bit_or());
    const std::optional<Number> value = count_now(std::move(part));
    if (!value) return false;
    product *= *value;
    order.insert(order.end(), group->rbegin(), group->rend());
  }
  weights_.scale(known = product, node.terms, {}, used);
  reorder(node.terms, order);
  node.split_on_terms(groups.bridges.size());
  return true;
}

// The value of a subproblem, without a pause and on this thread alone, unless it takes too long.
std::optional<Number> Splitter::count_now(Node node) {
  const double limit = meter().spent() + 4e9 * tuning_.walk_seconds;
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

bool Splitter::walk(const Node& node, Number& known) {
  meter().spend(500 + node.terms.variables / 4);
  const double limit = tuning_.walk_seconds * 1e9;
  if (!weights_.uniform()) return weighted_walk_.run(node.terms, node.levels, limit, known);
  if (!kernels_.walk(node.terms, node.levels, limit, tally_, space_)) return false;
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

// Long terms clash most, so they go first, where a term has the most candidates.
void Splitter::sort_terms(Terms& terms) {
  const std::vector<int>& lengths = terms.lengths;
  if (terms.size <= kFewTerms || std::ranges::is_sorted(lengths, std::greater())) return;
  std::vector<int> starts(std::ranges::max(lengths) + 2);
  for (const int length : lengths) starts[length + 1]++;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  order_.resize(terms.size);
  for (int term = 0; term < terms.size; term++)
    order_[terms.size - 1 - starts[lengths[term]]++] = term;
  reorder(terms, order_);
}

void Splitter::reorder(Terms& terms, std::span<const int> order) {
  kernels_.restrict(terms, order, {}, reordered_, space_);
  std::swap(terms, reordered_);
}

}  // namespace ienerve::nerve
