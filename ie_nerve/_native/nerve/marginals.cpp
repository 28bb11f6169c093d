// The count is a sum of pieces, each the weight of a cube. A piece belongs wholly to the literals
// of its cube, and is spread over both values of any other variable by their shares. So it is
// enough to know, for each literal, the sum of the pieces that have it. All is done in residues.
#include "nerve/marginals.hpp"

#include <algorithm>

#include "nerve/strategy.hpp"
#include "nerve/weights.hpp"

namespace ienerve::nerve {
namespace {

class MarginalPass {
 public:
  MarginalPass(const Problem& problem, const Residues& residues, const Tuning& tuning,
               Control& control)
      : problem_(problem),
        residues_(residues),
        tuning_(tuning),
        control_(control),
        space_(control),
        by_literal_(2 * std::size_t(problem.variables) * residues.stride()) {}

  Marginals run() {
    Node root;
    root.terms =
        Terms::negating(problem_.clauses, problem_.variables, control_.memory / 6, meter());
    Lanes total = lanes_of(1);
    for (int variable = 0; variable < problem_.variables; variable++)
      multiply(total.data(), residues_.sum(variable));
    count(root, total, {.tallies = true});

    Marginals found = {number(total), {}};
    for (int variable = 0; variable < problem_.variables; variable++) {
      Lanes part = total;
      for (const bool value : {false, true}) add(part.data(), of_literal(variable, value), -1);
      multiply(part.data(), residues_.share(variable, true));
      add(part.data(), of_literal(variable, true));
      found.when_true.push_back(number(part));
      meter().spend(2.0 * residues_.lanes() * residues_.lanes());
    }
    return found;
  }

 private:
  using Lanes = std::vector<double>;

  // Where a subproblem stands in the recursion.
  struct Place {
    bool tallies;  // Whether its pieces go to their literals.
    int depth = 0, products = 0;
    std::size_t bytes = 0;
  };
  static constexpr int kMaxDepth = 1000;

  // Multiplies `weight` by the share of the assignments in which no term holds.
  void count(Node& node, Lanes& weight, Place place) {
    place.bytes += node.terms.bytes() + 3 * sizeof(double) * residues_.stride();
    if (++place.depth > kMaxDepth || place.bytes > control_.memory / 2) throw std::bad_alloc();
    const Lanes whole = weight;
    open(node, weight, place);
    Node child;
    Buffer<CubeWord> storage;
    Lanes part;
    for (int index = 0; index < node.children; index++) {
      const CubeView cube = node.make_child(index, child, storage, space_);
      meter().spend(300);
      if (!child.is_covered()) {
        narrow(part = whole, node.split == Split::terms, node.terms, cube);
        count(child, part, place);
        add_piece(weight, part, node.terms, cube, place);
      }
      if (place.depth == 1) control_.progress = node.work_before(index + 1);
    }
  }

  // Decides on the children of `node`, and multiplies `weight` by the rest of its share.
  void open(Node& node, Lanes& weight, Place place) {
    const Terms& terms = node.terms;
    node.children = 0;
    if (terms.size <= 1) return node.split_on_terms(terms.size);
    const Reduction reduction = reduce(node, tuning_);
    if (reduction == Reduction::common) {
      Lanes inside = weight;
      narrow(inside, true, terms, node.cube);
      return add_piece(weight, inside, terms, node.cube, place);
    }
    if (reduction == Reduction::none) {
      const auto walk_cost = [&](double faces) {
        return tree_cost(terms, plan(terms, faces, place));
      };
      const auto [method, variable, faces] =
          choose(node, problem_.weights.empty() ? 1.5 : INFINITY, walk_cost, tuning_, space_);
      if (method == Method::table) return tabulate(terms, weight, place);
      if (method == Method::variable) {
        node.split_on_variable(variable);
      } else {
        if (method != Method::short_walk) node.sort_terms(space_);
        const bool done = method == Method::factoring
                              ? factor(node, weight, place)
                              : method != Method::terms && walk(terms, faces, weight, place);
        if (!done && !node.children) node.split_on_terms(terms.size);
        if (!node.children || node.split == Split::terms) return;
      }
    }
    weight = lanes_of(0);
  }

  TreePlan plan(const Terms& terms, double faces, Place place) {
    TreePlan plan(terms, space_.kernels.sharing(terms, space_), faces,
                  place.tallies ? TreeSum::by_literal : TreeSum::exact, residues_.lanes(), tuning_);
    plan.levels = kAllLevels;
    plan.limit = tuning_.walk_seconds * 1e9;
    return plan;
  }

  bool walk(const Terms& terms, double faces, Lanes& weight, Place place) {
    const TreePlan tree = plan(terms, faces, place);
    Lanes walked = weight;
    double* by_literal = place.tallies ? by_literal_.data() : nullptr;
    if (!tree.fits ||
        !space_.kernels.exact_walk(terms, tree, residues_, walked.data(), by_literal, space_))
      return false;
    weight = std::move(walked);
    return true;
  }

  void tabulate(const Terms& terms, Lanes& weight, Place place) {
    const std::int64_t models = space_.kernels.uncovered(terms, space_);
    for (const int name : terms.names) multiply(weight.data(), residues_.share(name, true));
    std::int64_t ones[kMaxTableVariables];
    if (place.tallies) space_.kernels.uncovered_ones(terms.variables, ones, space_);
    Lanes part;
    for (int variable = 0; place.tallies && variable < terms.variables; variable++)
      for (const bool value : {false, true}) {
        part.assign(residues_.stride(), value ? ones[variable] : models - ones[variable]);
        multiply(part.data(), weight.data());
        add(of_literal(terms.names[variable], value), part.data());
      }
    multiply(weight.data(), lanes_of(models).data());
  }

  // Each group's pieces weigh as much more as the other group counts, so one is counted twice.
  bool factor(Node& node, Lanes& weight, Place place) {
    if (place.products++ >= tuning_.product_depth) return false;
    const std::optional<Factoring> groups = find_product(node, tuning_, meter());
    if (!groups) return false;
    const auto count_group = [&](const std::vector<int>& group, Lanes& factor, bool tallies) {
      Node part;
      space_.kernels.restrict(node.terms, group, {}, part.terms, space_);
      count(part, factor, {tallies, place.depth, place.products, place.bytes});
    };
    Lanes with_left = weight;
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

  void narrow(Lanes& weight, bool negating, const Terms& terms, CubeView cube) {
    if (negating) std::ranges::transform(weight, weight.begin(), std::negate());
    for_each_literal(terms, cube, [&](int variable, bool value) {
      multiply(weight.data(), residues_.share(variable, value));
    });
  }

  void add_piece(Lanes& sum, const Lanes& piece, const Terms& terms, CubeView cube, Place place) {
    add(sum.data(), piece.data());
    if (!place.tallies) return;
    for_each_literal(terms, cube, [&](int variable, bool value) {
      add(of_literal(variable, value), piece.data());
    });
  }

  double* of_literal(std::size_t variable, bool value) {
    return &by_literal_[(2 * variable + value) * residues_.stride()];
  }
  Lanes lanes_of(double whole) const { return Lanes(residues_.stride(), whole); }
  Number number(const Lanes& lanes) const {
    return residues_.number(std::span(lanes).first(residues_.lanes()));
  }
  void multiply(double* number, const double* factor) const {
    space_.kernels.multiply_residues(residues_, residues_.lanes(), number, factor);
  }
  void add(double* number, const double* term, int sign = 1) const {
    space_.kernels.add_residues(residues_, residues_.lanes(), number, term, sign);
  }
  Meter& meter() { return space_.meter; }

  const Problem& problem_;
  const Residues& residues_;
  const Tuning& tuning_;
  Control& control_;
  Workspace space_;
  std::vector<double> by_literal_;
};

}  // namespace

std::optional<Marginals> marginals(const Problem& problem, const Tuning& tuning, Control& control) {
  const double bits = Weights(problem, tuning).bits();
  // Three rows of residues for each variable, and two of sums.
  const double lanes = Residues::lanes_for(bits, problem.arithmetic().is_complex);
  if (5 * sizeof(double) * lanes * problem.variables > control.memory / 2) throw std::bad_alloc();
  const std::unique_ptr<const Residues> residues = Residues::of(problem, bits);
  if (!residues) return std::nullopt;
  return MarginalPass(problem, *residues, tuning, control).run();
}

}  // namespace ienerve::nerve
