// The nerve's recursion on one thread, in any arithmetic in which each literal has a share.
//
// The count is a sum of pieces, each the weight of a cube. marginal_sums.hpp says what the
// arithmetic must be able to do.
#pragma once

#include "nerve/strategy.hpp"

namespace ienerve::nerve {

template <class Sums>
class SharePass {
  using Value = typename Sums::Value;

 public:
  template <class... Source>
  SharePass(const Problem& problem, const Tuning& tuning, Control& control, const Source&... source)
      : problem_(problem),
        tuning_(tuning),
        control_(control),
        space_(control),
        sums_(problem, source..., tuning, space_) {}

  // Multiplies `weight` by the share of the assignments that are models. If it `tallies`, the
  // pieces also go to their literals.
  Value run(Value weight, bool tallies) {
    Node root;
    root.terms =
        Terms::negating(problem_.clauses, problem_.variables, control_.memory() / 6, meter());
    count(root, weight, {.tallies = tallies});
    return weight;
  }

  Sums& sums() { return sums_; }

 private:
  // Where a subproblem stands in the recursion.
  struct Place {
    bool tallies;  // Whether its pieces go to their literals.
    int depth = 0, products = 0;
    std::size_t bytes = 0;
  };
  static constexpr int kMaxDepth = 1000;

  // Multiplies `weight` by the share of the assignments in which no term holds.
  void count(Node& node, Value& weight, Place place) {
    place.bytes += node.terms.bytes() + 3 * sums_.value_bytes();
    if (++place.depth > kMaxDepth || place.bytes > control_.memory() / 2) throw std::bad_alloc();
    const Value whole = weight;
    open(node, weight, place);
    Node child;
    Buffer<CubeWord> storage;
    Value part;
    for (int index = 0; index < node.children; index++) {
      const CubeView cube = node.make_child(index, child, storage, space_);
      meter().spend(300);
      if (!child.is_covered()) {
        narrow(part = whole, node.split == Split::terms, node.terms, cube);
        count(child, part, place);
        add_piece(weight, part, node.terms, cube, place);
      }
      if (place.depth == 1) control_.report_progress(node.work_before(index + 1));
    }
  }

  // Decides on the children of `node`, and multiplies `weight` by the rest of its share.
  void open(Node& node, Value& weight, Place place) {
    const Terms& terms = node.terms;
    node.children = 0;
    if (terms.size <= 1) return node.split_on_terms(terms.size);
    const Reduction reduction = reduce(node, tuning_);
    if (reduction == Reduction::common) {
      Value inside = weight;
      narrow(inside, true, terms, node.cube);
      return add_piece(weight, inside, terms, node.cube, place);
    }
    if (reduction == Reduction::none) {
      const auto walk_cost = [&](double faces) { return sums_.cost(terms, faces, place.tallies); };
      const auto [method, variable, faces, work] =
          choose(node, problem_.weights.empty() ? 1.5 : INFINITY, walk_cost, tuning_, space_);
      if (method == Method::table) return tabulate(terms, weight, place);
      if (method == Method::variable) {
        node.split_on_variable(variable);
      } else {
        if (method != Method::short_walk) node.sort_terms(space_);
        if (method == Method::factoring) {
          if (!factor(node, weight, place) && !node.children) node.split_on_terms(terms.size);
        } else if (method == Method::terms) {
          node.split_on_terms(terms.size);
        } else {
          node.split_on_terms(sums_.walk(terms, faces, weight, place.tallies).value_or(terms.size));
        }
        if (!node.children || node.split == Split::terms) return;
      }
    }
    weight = sums_.whole(0);
  }

  void tabulate(const Terms& terms, Value& weight, Place)
    requires Sums::kTabulates
  {
    sums_.tabulate(terms, weight);
  }

  void tabulate(const Terms& terms, Value& weight, Place place) {
    const std::int64_t models = space_.kernels.uncovered(terms, space_);
    for (const int name : terms.names) sums_.narrow(weight, name, true);
    std::int64_t ones[kMaxTableVariables];
    if (place.tallies) space_.kernels.uncovered_ones(terms.variables, ones, space_);
    for (int variable = 0; place.tallies && variable < terms.variables; variable++)
      for (const bool truth : {false, true}) {
        Value part = sums_.whole(truth ? ones[variable] : models - ones[variable]);
        sums_.multiply(part, weight);
        sums_.tally(terms.names[variable], truth, part);
      }
    sums_.multiply(weight, sums_.whole(models));
  }

  // Each group's pieces weigh as much more as the other group counts, so one is counted twice.
  bool factor(Node& node, Value& weight, Place place) {
    if (place.products++ >= tuning_.product_depth) return false;
    const std::optional<Factoring> groups = find_product(node, tuning_, meter());
    if (!groups) return false;
    const auto count_group = [&](const std::vector<int>& group, Value& factor, bool tallies) {
      Node part;
      space_.kernels.restrict(node.terms, group, {}, part.terms, space_);
      count(part, factor, {tallies, place.depth, place.products, place.bytes});
    };
    Value with_left = weight;
    if (place.tallies) {
      count_group(groups->left, with_left, false);
      count_group(groups->right, with_left, true);
    }
    count_group(groups->right, weight, false);
    count_group(groups->left, weight, place.tallies);
    node.split_on_bridges(*groups, space_);
    return true;
  }

  template <class Visit>
  static void for_each_literal(const Terms& terms, CubeView cube, Visit visit) {
    for (const CubeWord& part : cube)
      for_each_bit(part.fixed, 0, [&](int bit) {
        visit(terms.names[64 * part.index + bit], part.value >> bit & 1);
      });
  }

  void narrow(Value& weight, bool negating, const Terms& terms, CubeView cube) {
    if (negating) sums_.negate(weight);
    for_each_literal(terms, cube, [&](int name, bool truth) { sums_.narrow(weight, name, truth); });
  }

  void add_piece(Value& sum, const Value& piece, const Terms& terms, CubeView cube, Place place) {
    sums_.add(sum, piece);
    if (!place.tallies) return;
    for_each_literal(terms, cube, [&](int name, bool truth) { sums_.tally(name, truth, piece); });
  }

  Meter& meter() { return space_.meter; }

  const Problem& problem_;
  const Tuning& tuning_;
  Control& control_;
  Workspace space_;
  Sums sums_;
};

}  // namespace ienerve::nerve
