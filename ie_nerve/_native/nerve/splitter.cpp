#include "nerve/splitter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "nerve/cubes.hpp"

namespace ienerve::nerve {
namespace {

constexpr double kNodeCost = 150;
constexpr int kFewTerms = 7;  // Walking so few is cheaper than thinking about them.

// The work of truth tables for all assignments, were the terms to stay as dense as they are.
double table_cost(const Terms& terms) {
  if (terms.variables > 60) return INFINITY;
  double covered = 0;
  for (const int length : terms.lengths) covered += 1.0 / double(Word{1} << length);
  return 8.0 * terms.size + double(Word{1} << terms.variables) / 512 * (3 + 3 * covered);
}

}  // namespace

double Node::work_before(int child) const {
  if (split != Split::terms) return split == Split::cube ? child : child / 2.0;
  const double part = double(child) / terms.size;
  return part * part * part;
}

void Splitter::make_root(const Problem& problem, int levels, Node& root) {
  root.terms = Terms::negating(problem.clauses, problem.variables, control_.memory / 4, meter());
  root.coefficient = weights_.outside(root.terms);
  root.levels = levels;
  if (weights_.uniform()) root.terms.names.clear();
}

bool Splitter::make_child(const Node& parent, int index, Node& child) {
  const bool on_terms = parent.split == Split::terms;
  if (on_terms)
    parent.terms.copy_term(index, cube_);
  else
    cube_ = parent.cube;
  if (parent.split == Split::variable && index) cube_[0].value = cube_[0].fixed;

  const int end = on_terms ? index : parent.terms.size;
  const auto chosen = kernels_.select(parent.terms, cube_, end, space_);
  kernels_.restrict(parent.terms, chosen, cube_, child.terms, space_);
  meter().spend(kNodeCost + weights_.cost(parent.terms));
  if (std::ranges::count(child.terms.lengths, 0)) return false;

  child.coefficient = parent.coefficient;
  weights_.scale(child.coefficient, parent.terms, cube_, space_.kept);
  if (on_terms) child.coefficient.negate();
  child.levels = parent.levels - on_terms;
  child.share = parent.share * (parent.work_before(index + 1) - parent.work_before(index));
  return !child.coefficient.is_zero();
}

int Splitter::open(Node& node, Integer& known) {
  const Terms& terms = node.terms;
  const auto finish = [&](Split split, int children) {
    node.split = split;
    known = value_ *= node.coefficient;
    return children;
  };
  value_ = 0;
  if (node.levels == 1 || terms.size <= 1) {
    add_first_level(node);
    return finish(Split::terms, 0);
  }

  if (terms.size > std::min(kFewTerms, tuning_.walk_terms) || !weights_.uniform()) {
    if (std::ranges::count(terms.lengths, 1)) {
      find_forced_literals(terms, node.cube);
      return finish(Split::cube, 1);
    }
    find_common_literals(terms, node.cube);
    if (!node.cube.empty()) {
      add_weight(node, {}, false);
      add_weight(node, node.cube, true);
      return finish(Split::cube, 1);
    }
  }

  const Method method = choose(node);
  if (method == Method::variable) return finish(Split::variable, 2);
  if (method == Method::table) {
    value_ = kernels_.uncovered(terms, space_);
    return finish(Split::terms, 0);
  }
  if (method == Method::walk && add_walk(node)) return finish(Split::terms, 0);
  sort_terms(node);
  add_weight(node, {}, false);
  return finish(Split::terms, terms.size);
}

// Splits on terms keep the number of faces, and splits on variables keep the size of the truth
// table. So the smaller of the two leads the way.
Splitter::Method Splitter::choose(Node& node) {
  const Terms& terms = node.terms;
  const bool walkable = weights_.uniform() && terms.size <= tuning_.walk_terms;
  if (terms.size <= kFewTerms && tuning_.variable_bias <= 1)
    return walkable ? Method::walk : Method::terms;

  const double by_table = weights_.uniform() ? table_cost(terms) : INFINITY;
  const bool fits_table = weights_.uniform() && terms.variables <= tuning_.table_variables;
  if (fits_table && by_table < 40 * terms.size) return Method::table;

  const NerveShape nerve = kernels_.probe(terms, node.levels, space_);
  const int words = kernels_.face_words(terms, space_);
  const double by_walk = nerve.faces * face_cost(words) + terms.size * (20 + 0.07 * terms.size);
  const bool table_wins = by_table < by_walk * tuning_.variable_bias;
  if (table_wins && fits_table) return Method::table;

  // The children of a split have fewer words to a face, but each must be set up.
  const double faces_per_term = words == 1 && terms.size <= 64 ? 10000 : 2000;
  const bool small = nerve.faces < std::min(faces_per_term * terms.size, tuning_.walk_faces / 8.0);
  const bool walks = walkable && small && !table_wins;
  if (walks && by_walk < 2000 + 100 * terms.size) return Method::walk;

  // Both sides of a split on a variable get the faces that do not fix it.
  const double fixing = find_busy_variable(terms, node.cube, scores_, meter());
  const double doubled = std::pow(1 - fixing, nerve.face_size);
  if (table_wins || doubled < 0.01 * tuning_.variable_bias) return Method::variable;
  return walks ? Method::walk : Method::terms;
}

void Splitter::add_weight(const Node& node, const Cube& cube, bool negated) {
  meter().spend(weights_.cost(node.terms));
  product_ = negated ? -1 : 1;
  weights_.scale(product_, node.terms, cube);
  value_ += product_;
}

void Splitter::add_first_level(const Node& node) {
  add_weight(node, {}, false);
  for (int term = 0; term < node.terms.size; term++) {
    node.terms.copy_term(term, cube_);
    add_weight(node, cube_, true);
  }
}

// Vertical Upgrade A: the even faces less the odd ones, for each power of two.
bool Splitter::add_walk(const Node& node) {
  if (!kernels_.walk(node.terms, node.levels, tuning_.walk_faces, histogram_, space_)) return false;
  const int variables = node.terms.variables;
  const std::uint32_t *even = histogram_.row(0), *odd = histogram_.row(1);
  limbs_.assign(variables / 64 + 2, 0);
  __int128 carry = 0;
  for (std::size_t half = 0; half < 2 * limbs_.size(); half++, carry >>= 32) {
    const int most_fixed = variables - 32 * int(half);
    std::int64_t digits = 0;
    for (int fixed = std::max(most_fixed - 31, 0); fixed <= most_fixed; fixed++)
      digits = 2 * digits + (std::int64_t{even[fixed]} - odd[fixed]);
    carry += digits;
    limbs_[half / 2] |= Limb(std::uint32_t(carry)) << half % 2 * 32;
  }
  value_.assign(limbs_, false);
  if (carry < 0) {  // A sum that was cut off can be negative.
    product_ = 1;
    value_ -= product_ <<= 64 * limbs_.size();
  }
  meter().spend(300 + variables);
  return true;
}

// Long terms clash most, so they go last, where a term has the most candidates.
void Splitter::sort_terms(Node& node) {
  const std::vector<int>& lengths = node.terms.lengths;
  if (node.terms.size <= kFewTerms || std::ranges::is_sorted(lengths)) return;
  std::vector<int> starts(std::ranges::max(lengths) + 2);
  for (const int length : lengths) starts[length + 1]++;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  order_.resize(lengths.size());
  for (int term = 0; term < node.terms.size; term++) order_[starts[lengths[term]]++] = term;
  kernels_.restrict(node.terms, order_, {}, sorted_, space_);
  std::swap(node.terms, sorted_);
}

}  // namespace ienerve::nerve
