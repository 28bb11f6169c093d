#include "nerve/pruning/masses.hpp"

namespace ienerve::nerve {

void Masses::clear(std::uint32_t variables) {
  by_literal.assign(2 * std::size_t(variables), 0);
  total = above = below = size = noise = 0;
}

void Masses::operator+=(const Masses& other) {
  for (std::size_t literal = 0; literal < by_literal.size(); literal++)
    by_literal[literal] += other.by_literal[literal];
  total += other.total;
  above += other.above;
  below += other.below;
  size += other.size;
  noise += other.noise;
}

// A mass is a product of two chances. For each term, it then passes at most two additions in a scan
// or a sum of ratios, two in a literal's sum, and one where the threads' sums are merged.
void Masses::seal(double doubt, std::uint32_t terms) {
  const double error = error_of_sum(2.01 * doubt, 5.0 * terms);
  above *= 1 + error;
  below *= 1 + error;
  noise = (noise + error * size) * (1 + error) + kLeastChance;
}

// A cube lies within a literal wholly if it has it, not at all if it has its negation, and else by
// the literal's chance.
std::vector<Enclosure> Masses::chances(const SparseTerms& terms, double doubt) const {
  const double shift = (above - below) / 2, error = error_of_sum(doubt, 0);
  const auto enclosed = [&](double chance, double masses) -> Enclosure {
    return {chance + shift, ((above + below) / 2 + masses * (noise + error * size)) * (1 + error)};
  };
  std::vector<Enclosure> found;
  for (Literal literal = 0; literal < by_literal.size(); literal++) {
    const Literal other = negation(literal);
    const double own = terms.shares[literal].chance, rest = terms.shares[other].chance;
    found.push_back(
        enclosed(own * (total - by_literal[other]) + rest * by_literal[literal], 2 * own + rest));
  }
  found.push_back(enclosed(total, 1));
  return found;
}

MassWalk::MassWalk(PrunedWalk& walk) : walk_(walk) { open(walk.root_, 0); }

void MassWalk::add(std::uint32_t term, const Scan& scan, Range cover, double tolerance,
                   double most_work) {
  walk_.work_limit_ = walk_.spent() + most_work;
  add_term(walk_.root_, term, scan, cover, tolerance / walk_.root_.chances[term], 0);
}

const Masses& MassWalk::finish() {
  spread_pairs(walk_.root_, levels_[0]);
  return levels_[0].masses;
}

MassWalk::Level& MassWalk::open(const SparseTerms& terms, std::size_t depth) {
  if (depth == levels_.size()) levels_.emplace_back();
  Level& level = levels_[depth];
  level.masses.clear(terms.variables);
  level.ratio_sums.assign(terms.size, 0);
  level.bulk.assign(terms.size, 0);
  return level;
}

// The cubes stand for the assignments in which this term holds and no earlier one does.
void MassWalk::add_term(const SparseTerms& terms, std::uint32_t term, const Scan& scan, Range cover,
                        double price, std::size_t depth) {
  Level& level = levels_[depth];
  Masses& masses = level.masses;
  const double chance = terms.chances[term];
  const auto expansion = walk_.descend(terms, term, scan, cover, price, depth);
  if (!expansion) {
    // Both the number of earlier terms that hold, and 1, are nowhere less than the cover.
    masses.above += chance * cover.gap();
    if (cover.high < 1) add_scan(terms, term, scan, level);
    return;
  }

  const auto [child, unit_holds, units_fail, omitted, error] = *expansion;
  const Variable* const names = walk_.old_names_.data();
  level.old_names.assign(names, names + child->variables);
  level.assumed = walk_.assumed_;
  const Masses& rest = some_holds(*child, price / units_fail, depth + 1);

  const double weight = chance * units_fail, own = weight * (1 - rest.total);
  masses.total += own;
  for (const Literal literal : level.assumed) masses.by_literal[literal] += own;
  for (Literal literal = 0; literal < rest.by_literal.size(); literal++) {
    const Literal old = positive(level.old_names[variable_of(literal)]) + is_negative(literal);
    masses.by_literal[old] -= weight * rest.by_literal[literal];
  }
  masses.above += weight * rest.below * (1 + error);
  masses.below += (weight * rest.above + chance * omitted) * (1 + error);
  masses.size += weight * (1 + rest.size);
  masses.noise += weight * (rest.noise + error * (1 + rest.size)) * (1 + error);
}

// The term, less its pair with each earlier one. Those get their part in `spread_pairs`, for all of
// their literals. So a literal that both have gets it back here.
void MassWalk::add_scan(const SparseTerms& terms, std::uint32_t term, const Scan& scan,
                        Level& level) {
  const std::size_t met = walk_.meet(terms, term);
  double* const __restrict ratios = walk_.ratios_.data();
  double* const __restrict ratio_sums = level.ratio_sums.data();
  const double chance = terms.chances[term], weight = shifted(chance, terms.exponent);
  const double own = chance - weight * scan.sum;
  Masses& masses = level.masses;
  masses.total += own;
  masses.size += chance + 4 * weight * (std::abs(scan.sum) + terms.chances_before[term]);
  const auto occurrences = [&](Literal literal) {
    return terms.occurrences + terms.first_occurrence[literal];
  };
  const auto given = [&](std::uint32_t other) { return terms.chances[other] * ratios[other]; };
  std::size_t overlaps = 0;
  for (const Literal literal : terms.term(term)) {
    // Two at a time, since each addition waits for the last. The list goes on to `term` itself.
    double shared = 0;
    const std::uint32_t* other = occurrences(literal);
    for (; other[0] < term && other[1] < term; other += 2)
      shared += given(other[0]) + given(other[1]);
    if (*other < term) shared += given(*other);
    masses.by_literal[literal] += own + weight * shared;
    overlaps += other - occurrences(literal);
  }

  if (walk_.is_sparse(terms, term, met)) {
    level.bulk[term] = weight;
    for (const Literal each : terms.term(term))
      for (const Literal literal : {each, negation(each)})
        for (auto* other = occurrences(literal); *other < term; other++)
          ratio_sums[*other] += weight * (std::exchange(ratios[*other], 1) - 1);
  } else {
    for (std::uint32_t other = 0; other < term; other++)
      ratio_sums[other] += weight * std::exchange(ratios[other], 1);
    std::fill_n(ratios + term, Terms::kPadding, 1);
  }
  walk_.meter_.spend(1.5 * scan.work + overlaps);
}

void MassWalk::spread_pairs(const SparseTerms& terms, Level& level) {
  double later = 0;
  for (std::uint32_t term = terms.size; term--;) {
    const double pairs = terms.chances[term] * (level.ratio_sums[term] + later);
    for (const Literal literal : terms.term(term)) level.masses.by_literal[literal] -= pairs;
    later += level.bulk[term];
  }
}

const Masses& MassWalk::some_holds(SparseTerms& terms, double price, std::size_t depth) {
  Level& level = open(terms, depth);
  if (terms.size && terms.term(terms.size - 1).empty()) {
    level.masses.total = level.masses.size = 1;
    return level.masses;
  }
  if (terms.columns) terms.fill_lists();
  walk_.meter_.spend(50 + 4.0 * terms.starts[terms.size]);
  CoverBounds covers(terms, walk_.doubt_);
  for (std::uint32_t term = 0; term < terms.size; term++) {
    const Scan found = walk_.scan(terms, term);
    add_term(terms, term, found, covers.next(found), price / terms.chances[term], depth);
  }
  spread_pairs(terms, level);
  level.masses.seal(walk_.doubt_, terms.size);
  return level.masses;
}

}  // namespace ienerve::nerve
