#include "nerve/strategy.hpp"

#include <algorithm>
#include <cmath>

namespace ienerve::nerve {
namespace {

// The work of truth tables for all assignments, were the terms to stay as dense as they are.
double table_cost(const Terms& terms) {
  if (terms.variables > 60) return INFINITY;
  double covered = 0;
  for (const int length : terms.lengths)
    covered += double(std::int64_t{1} << (terms.variables - length));
  return 12.0 * terms.size + (double(std::int64_t{1} << terms.variables) + covered) * (4.0 / 512);
}

// Many pairs that extend to few larger faces are the mark of two groups that ignore each other.
bool looks_like_a_product(const Terms& terms, const NerveShape& nerve, const Tuning& tuning) {
  const double density = 2 * nerve.pairs / terms.size / terms.size, bias = tuning.factoring_bias;
  return nerve.pairs * bias > tuning.product_pairs && density * bias > tuning.product_density &&
         nerve.faces <
             bias * nerve.pairs * std::max(5.0, terms.size * density * density * density / 10);
}

}  // namespace

WalkCost plain_cost(const Terms& terms, Workspace& space) {
  return {.face = face_cost(space.kernels.face_words(terms, space))};
}

WalkCost tree_cost(const TreePlan& plan, const Tuning& tuning) {
  return {.fits = plan.fits,
          .face = plan.face_cost,
          .term = plan.term_cost,
          .share = tuning.tree_share};
}

// Splits on terms keep the number of faces, and splits on variables keep the size of the truth
// table. So the smaller of the two leads the way.
Choice choose(const Node& node, double table_price,
              const std::function<WalkCost(double)>& walk_cost, const Tuning& tuning,
              Workspace& space) {
  const Terms& terms = node.terms;
  const bool few_enough = terms.size <= tuning.walk_terms;
  if (terms.size <= tuning.few_terms && tuning.variable_bias <= 1)
    return {few_enough ? Method::short_walk : Method::terms, 0, 2.0 * terms.size};

  const double by_table = table_price * table_cost(terms);
  const bool fits_table = table_price < INFINITY && terms.variables <= tuning.table_variables;
  if (fits_table && by_table < 40 * terms.size) return {Method::table};

  const NerveShape nerve = space.kernels.probe(terms, space);
  const WalkCost cost = walk_cost(nerve.faces);
  const double graph = terms.size * (20 + 0.1 * terms.words() * terms.size);
  const double setup = graph + terms.size * cost.term;
  const double by_walk = 1000 + setup + nerve.faces * cost.face;
  const bool table_wins = by_table < by_walk * tuning.variable_bias;
  if (table_wins && fits_table) return {Method::table};

  const bool small = by_walk < setup + tuning.walk_seconds * tuning.walk_share * cost.share * 1e9;
  const bool walks = few_enough && cost.fits && small && !table_wins;
  // Where few pairs fit together, most faces are rows of tables, which cost several times more.
  const double sparsity = 0.5 * terms.size * terms.size / std::max(nerve.pairs, 1.0);
  const double work = by_walk + nerve.faces * cost.face * std::min(0.01 * sparsity * sparsity, 4.0);
  if (walks && by_walk < tuning.sorting_work * (30 + terms.size))
    return {Method::short_walk, 0, nerve.faces, work};

  // Both sides of a split on a variable get the faces that do not fix it.
  const int variable = find_busy_variable(terms, space.meter);
  const auto [zeros, ones] = count_signs(terms, variable);
  const double doubled = std::pow(1 - double(zeros + ones) / terms.size, nerve.face_size);
  if (table_wins || doubled < tuning.doubled_share * tuning.variable_bias)
    return {Method::variable, variable};
  if (looks_like_a_product(terms, nerve, tuning)) return {Method::factoring};
  // Where terms seldom fit together, finding those that do is the work, and it is quadratic.
  const double scanned = std::pow(terms.size - zeros, 2) + std::pow(terms.size - ones, 2);
  if (graph > 0.5 * by_walk && terms.size > 200 &&
      scanned < tuning.scanned_share * terms.size * terms.size)
    return {Method::variable, variable};
  return {walks ? Method::walk : Method::terms, 0, nerve.faces, walks ? work : 0};
}

Reduction reduce(Node& node, const Tuning& tuning) {
  const Terms& terms = node.terms;
  if (terms.size <= std::min(tuning.few_terms, tuning.walk_terms)) return Reduction::none;
  const bool forced = std::ranges::count(terms.lengths, 1);
  (forced ? find_forced_literals : find_common_literals)(terms, node.cube);
  if (node.cube.empty()) return Reduction::none;
  node.split = Split::cube;
  node.children = 1;
  return forced ? Reduction::forced : Reduction::common;
}

std::optional<Factoring> find_product(Node& node, const Tuning& tuning, Meter& meter) {
  const PairSurvey survey = survey_pairs(node.terms, meter);
  const double tied = survey.share * tuning.variable_bias;
  if (tied > tuning.tying_share &&
      tied * survey.pairs * tuning.factoring_bias > 10 * node.terms.size) {
    node.split_on_variable(survey.variable);
    return std::nullopt;
  }
  Factoring groups = find_factoring(node.terms, survey, meter);
  if (groups.pairs() * tuning.factoring_bias <= tuning.product_share * survey.pairs)
    return std::nullopt;
  return groups;
}

}  // namespace ienerve::nerve
