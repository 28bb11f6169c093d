// The count is a sum of pieces, each the weight of a cube. A piece belongs wholly to the literals
// of its cube, and is spread over both values of any other variable by their shares. So it is
// enough to know, for each literal, the sum of the pieces that have it.
#include "nerve/marginals.hpp"

#include <algorithm>

#include "nerve/strategy.hpp"
#include "nerve/weights.hpp"

namespace ienerve::nerve {
namespace {

// The shares of literals, and their sums and products, exactly.
class ResidueSums {
 public:
  using Value = std::vector<double>;
  static constexpr bool kIsRounded = false;

  ResidueSums(const Problem& problem, const Residues& residues, Workspace& space)
      : residues_(residues),
        space_(space),
        by_literal_(2 * std::size_t(problem.variables) * residues.stride()),
        variables_(problem.variables) {}

  int lanes() const { return residues_.lanes(); }
  Value whole(double number) const { return Value(residues_.stride(), number); }
  Value of_all() const {
    Value total = whole(1);
    for (int variable = 0; variable < variables_; variable++) times(total, residues_.sum(variable));
    return total;
  }
  Number number(const Value& value) const {
    space_.meter.spend(2.0 * lanes() * lanes());
    return residues_.number(std::span(value).first(lanes()));
  }

  void negate(Value& value) const { std::ranges::transform(value, value.begin(), std::negate()); }
  void add(Value& sum, const Value& term) const { plus(sum.data(), term); }
  void multiply(Value& value, const Value& factor) const { times(value, factor.data()); }
  void narrow(Value& value, int variable, bool truth) const {
    times(value, residues_.share(variable, truth));
  }
  void tally(int variable, bool truth, const Value& piece) { plus(row(variable, truth), piece); }
  Value tallied(int variable, bool truth) {
    return {row(variable, truth), row(variable, truth) + residues_.stride()};
  }

  bool walk(const Terms& terms, const TreePlan& plan, Value& weight, bool tallies) {
    Value walked = weight;
    double* const by_literal = tallies ? by_literal_.data() : nullptr;
    if (!space_.kernels.exact_walk(terms, plan, residues_, walked.data(), by_literal, space_))
      return false;
    weight = std::move(walked);
    return true;
  }

 private:
  double* row(std::size_t variable, bool truth) {
    return &by_literal_[(2 * variable + truth) * residues_.stride()];
  }
  void times(Value& value, const double* factor) const {
    space_.kernels.multiply_residues(residues_, lanes(), value.data(), factor);
  }
  void plus(double* sum, const Value& term) const {
    space_.kernels.add_residues(residues_, lanes(), sum, term.data());
  }

  const Residues& residues_;
  Workspace& space_;
  std::vector<double> by_literal_;
  const int variables_;
};

// The same in doubles with error bounds. Values are shares of all assignments until the end.
class RoundedShareSums {
 public:
  using Value = Enclosure;
  static constexpr bool kIsRounded = true;

  RoundedShareSums(const Problem& problem, const Shares& shares, Workspace& space)
      : shares_(shares),
        space_(space),
        by_literal_(2 * problem.variables),
        walked_(by_literal_.size()) {
    for (const auto& [when_true, when_false] : problem.weights)
      (all_ *= when_true + when_false).shorten(64);
    if (problem.weights.empty()) (all_ <<= problem.variables).shorten(64);
  }

  static int lanes() { return 1; }
  static Value whole(double number) { return {number}; }
  static Value of_all() { return {1}; }
  Number number(Value value) const { return value.ball() * all_; }

  static void negate(Value& value) { value.value = -value.value; }
  static void add(Value& sum, Value term) { sum += term; }
  static void multiply(Value& value, Value factor) { value *= factor; }
  void narrow(Value& value, int variable, bool truth) const {
    value *= shares_.share(variable, truth);
  }
  void tally(int variable, bool truth, Value piece) { by_literal_[2 * variable + truth] += piece; }
  Value tallied(int variable, bool truth) const { return by_literal_[2 * variable + truth]; }

  bool walk(const Terms& terms, const TreePlan& plan, Value& weight, bool tallies) {
    RoundedSums sums;
    const auto faces_before = space_.faces;
    double* const by_literal = tallies ? walked_.data() : nullptr;
    if (!space_.kernels.rounded_walk(terms, plan, shares_.data(), sums, by_literal, space_))
      return false;
    const int factors = std::ranges::max(terms.lengths) + plan.chunks;
    const double error = shares_.error_of_some(sums, factors, space_.faces - faces_before);
    for (const int name : terms.names)
      for (int truth = 0; tallies && truth < 2; truth++)
        tally(name, truth, Value{std::exchange(walked_[2 * name + truth], 0), error} *= weight);
    weight *= shares_.enclose(sums, factors) += {1};
    return true;
  }

 private:
  const Shares& shares_;
  Workspace& space_;
  std::vector<Enclosure> by_literal_;
  std::vector<double> walked_;  // All 0 between walks.
  Number all_ = 1;
};

template <class Sums>
class MarginalPass {
  using Value = typename Sums::Value;

 public:
  template <class Source>
  MarginalPass(const Problem& problem, const Source& source, const Tuning& tuning, Control& control)
      : problem_(problem),
        tuning_(tuning),
        control_(control),
        space_(control),
        sums_(problem, source, space_) {}

  std::vector<Number> run() {
    Node root;
    root.terms =
        Terms::negating(problem_.clauses, problem_.variables, control_.memory() / 6, meter());
    Value total = sums_.of_all();
    count(root, total, {.tallies = true});

    std::vector<Number> found;
    for (int variable = 0; variable < problem_.variables; variable++) {
      Value spread = sums_.tallied(variable, true);
      sums_.add(spread, sums_.tallied(variable, false));
      sums_.negate(spread);
      sums_.add(spread, total);
      for (const bool truth : {true, false}) {
        Value part = spread;
        sums_.narrow(part, variable, truth);
        sums_.add(part, sums_.tallied(variable, truth));
        found.push_back(sums_.number(part));
      }
    }
    found.push_back(sums_.number(total));
    return found;
  }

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
    place.bytes += node.terms.bytes() + 3 * sizeof(double) * (sums_.lanes() + 8);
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
    weight = sums_.whole(0);
  }

  TreePlan plan(const Terms& terms, double faces, Place place) {
    TreePlan plan(terms, space_.kernels.sharing(terms, space_), faces, Sums::kIsRounded,
                  place.tallies, sums_.lanes(), tuning_);
    plan.limit = tuning_.walk_seconds * 1e9;
    return plan;
  }

  bool walk(const Terms& terms, double faces, Value& weight, Place place) {
    const TreePlan tree = plan(terms, faces, place);
    return tree.fits && sums_.walk(terms, tree, weight, place.tallies);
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

}  // namespace

std::optional<std::vector<Number>> marginals(const Problem& problem, std::uint32_t precision,
                                             const Tuning& tuning, Control& control) {
  if (const auto shares = tuning.rounds ? Shares::of(problem, precision) : nullptr)
    return MarginalPass<RoundedShareSums>(problem, *shares, tuning, control).run();
  const double bits = Weights(problem, tuning).bits();
  // Three rows of residues for each variable, and two of sums.
  const double lanes = Residues::lanes_for(bits, problem.arithmetic().is_complex);
  if (5 * sizeof(double) * lanes * problem.variables > control.memory() / 2) throw std::bad_alloc();
  const std::unique_ptr<const Residues> residues = Residues::of(problem, bits);
  if (!residues) return std::nullopt;
  return MarginalPass<ResidueSums>(problem, *residues, tuning, control).run();
}

}  // namespace ienerve::nerve
