#include "nerve/strategy.hpp"

#include <algorithm>
#include <cmath>

#include "nerve/weighted_walk.hpp"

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
bool looks_like_a_product(const Terms& terms, const NerveShape& nerve, double bias) {
  const double density = 2 * nerve.pairs / terms.size / terms.size;
  return nerve.pairs * bias > 30000 && density * bias > 0.03 &&
         nerve.faces <
             bias * nerve.pairs * std::max(5.0, terms.size * density * density * density / 10);
}

}  // namespace

// Splits on terms keep the number of faces, and splits on variables keep the size of the truth
// table. So the smaller of the two leads the way.
Choice choose(const Node& node, const Weights& weights, const Tuning& tuning,
              const Kernels& kernels, Workspace& space) {
  const Terms& terms = node.terms;
  const bool walkable = terms.size <= tuning.walk_terms &&
                        (weights.uniform() || terms.size <= WeightedWalk::kMaxTerms);
  if (terms.size <= kFewTerms && tuning.variable_bias <= 1)
    return {walkable ? Method::short_walk : Method::terms};

  const double by_table = weights.uniform() ? table_cost(terms) : INFINITY;
  const bool fits_table = weights.uniform() && terms.variables <= tuning.table_variables;
  if (fits_table && by_table < 40 * terms.size) return {Method::table};

  const NerveShape nerve = kernels.probe(terms, node.levels, space);
  const int words = kernels.face_words(terms, space);
  const double graph = terms.size * (20 + 0.1 * terms.words() * terms.size);
  const double by_walk =
      1000 + graph + nerve.faces * (weights.uniform() ? face_cost(words) : weights.cost(terms) / 2);
  const bool table_wins = by_table < by_walk * tuning.variable_bias;
  if (table_wins && fits_table) return {Method::table};

  // The children of a split must each be set up, but may need fewer words for a face: above all
  // where terms are so sparse that many variables have no bit.
  const double most_faces = terms.size * (words < terms.words() ? 6000.0 / words : 4000);
  const bool small = by_walk < graph + tuning.walk_seconds * tuning.walk_share * 1e9 &&
                     (words == 1 || nerve.faces < most_faces);
  const bool walks = walkable && small && !table_wins;
  if (walks && by_walk < 3000 + 100 * terms.size) return {Method::short_walk};

  // Both sides of a split on a variable get the faces that do not fix it.
  const int variable = find_busy_variable(terms, space.meter);
  const auto [zeros, ones] = count_signs(terms, variable);
  const double doubled = std::pow(1 - double(zeros + ones) / terms.size, nerve.face_size);
  if (table_wins || doubled < 0.01 * tuning.variable_bias) return {Method::variable, variable};
  // The groups are counted in full, which a sum that is cut off is meant to avoid.
  if (node.levels > terms.size && looks_like_a_product(terms, nerve, tuning.factoring_bias))
    return {Method::factoring};
  // Where terms seldom fit together, finding those that do is the work, and it is quadratic.
  const double scanned = std::pow(terms.size - zeros, 2) + std::pow(terms.size - ones, 2);
  if (graph > 0.5 * by_walk && terms.size > 200 && scanned < 0.85 * terms.size * terms.size)
    return {Method::variable, variable};
  return {walks ? Method::walk : Method::terms};
}

}  // namespace ienerve::nerve
