#include "nerve/pruning/walk.hpp"

#include <algorithm>
#include <cmath>

namespace ienerve::nerve {
namespace {

constexpr std::size_t kMostDepth = 100;
constexpr double kListingWork = 6;  // For each literal of a subproblem.
constexpr Variable kUnnamed = ~Variable{0};

}  // namespace

// Let r(i, j) be the chance of term j given term i, over its own chance p(j). A literal that term k
// shares with both i and j counts only once, so the chance of j and k given i is at most
// p(j) p(k) r(i, j) r(i, k) r(j, k). By Cauchy-Schwarz, the sum of that over k < j < i is at most
// squares(i) sqrt(F / 2), where F is the sum of p(j) squares(j). So the scans of pairs bound the
// triples, which are never visited.
Range CoverBounds::next(const Scan& scan) {
  const std::uint32_t term = term_++;
  const double error = error_of_sum(doubt_, 2.0 * term), before = terms_.chances_before[term];
  // A sparse scan subtracts from the sum of all earlier chances, and so errs by a part of that.
  const double slack = error * (before + scan.sum);
  const double squares = scan.squares + error * (before + scan.squares);
  const double pairs = squares * std::sqrt(0.5 * pair_squares_) * (1 + 2 * error);
  pair_squares_ += terms_.chances[term] * squares;
  if (!(slack < INFINITY)) return {};

  const std::int64_t exponent = terms_.exponent;
  double low = scan.most * (1 - error);
  if (const double second = scan.sum - slack - shifted(pairs, exponent); second > low) low = second;
  return {std::clamp(shifted(low, exponent) - kLeastChance, 0.0, 1.0),
          std::min(shifted(scan.sum + slack, exponent) + kLeastChance, 1.0)};
}

PrunedWalk::PrunedWalk(const SparseTerms& root, double doubt, const PruningTuning& tuning,
                       std::size_t memory, Control& control)
    : root_(root),
      doubt_(doubt),
      tuning_(tuning),
      memory_(memory),
      meter_(control),
      ratios_(root.size + Terms::kPadding, 1),
      truths_(2 * root.variables),
      renamed_(root.variables, kUnnamed) {}

// Only the terms that share a variable with this one are touched. Returns how often one was.
std::size_t PrunedWalk::meet(const SparseTerms& terms, std::uint32_t term) {
  double* const ratios = ratios_.data();
  if (terms.columns) {
    kernels_.add_columns(terms.columns, terms.column_words, terms.term(term), ratios, term);
    return term;
  }
  std::size_t met = 0;
  const auto for_each_earlier = [&](Literal literal, auto visit) {
    const std::uint32_t* const first = terms.occurrences + terms.first_occurrence[literal];
    const std::uint32_t* other = first;
    for (; *other < term; other++) visit(ratios[*other]);
    met += other - first;
  };
  for (const Literal literal : terms.term(term))
    for_each_earlier(literal, [by = terms.shares[literal].inverse](double& ratio) { ratio *= by; });
  for (const Literal literal : terms.term(term))
    for_each_earlier(negation(literal), [](double& ratio) { ratio = 0; });
  return met;
}

// The terms that were not met keep their chances, and are summed in bulk.
Moments PrunedWalk::measure_met(const SparseTerms& terms, std::uint32_t term) {
  double* const ratios = ratios_.data();
  const double* const chances = terms.chances;
  std::uint32_t first = 0;
  while (first < term && ratios[first] == 0) first++;
  double sum = 0, squares = 0, most = first < term ? chances[first] : 0;
  for (const Literal own : terms.term(term))
    for (const Literal literal : {own, negation(own)})
      for (auto* other = terms.occurrences + terms.first_occurrence[literal]; *other < term;
           other++) {
        const double ratio = std::exchange(ratios[*other], 1), chance = chances[*other];
        const double given = chance * ratio;
        sum += given - chance;
        squares += given * ratio - chance;
        most = std::max(most, ratio > 1 ? given : 0);
      }
  return {terms.chances_before[term] + sum, terms.chances_before[term] + squares, most};
}

// Of a scan that has no earlier term. With lists, most of it is their mispredicted ends.
double PrunedWalk::first_work(const SparseTerms& terms, std::uint32_t term) const {
  return tuning_.scan_work + (terms.columns ? 1.0 : 10.0) * terms.term(term).size();
}

Scan PrunedWalk::scan(const SparseTerms& terms, std::uint32_t term) {
  const std::size_t met = meet(terms, term);
  const bool is_sparse = this->is_sparse(terms, term, met);
  const double per_term = terms.columns ? 0.35 + 0.02 * terms.term(term).size() : 0.25;
  const double per_meeting = terms.columns ? 0 : is_sparse ? 3.5 : 0.6;
  const double work = first_work(terms, term) + per_meeting * met + !is_sparse * per_term * term;
  const Moments found =
      is_sparse ? measure_met(terms, term) : kernels_.moments(terms.chances, ratios_.data(), term);
  statistics_.scans++;
  statistics_.sparse_scans += is_sparse;
  meter_.spend(work);
  return {found, work};
}

Range PrunedWalk::narrow(std::uint32_t term, const Scan& scan, Range cover, double tolerance,
                         double most_work) {
  has_pruned_ = false;
  work_limit_ = spent() + most_work;
  return expand(root_, term, scan, cover, tolerance / root_.chances[term], 0);
}

// `price` is the tolerance over the weight of the face that ends in `term`.
Range PrunedWalk::expand(const SparseTerms& terms, std::uint32_t term, const Scan& scan,
                         Range cover, double price, std::size_t depth) {
  const std::optional<Expansion> expansion = descend(terms, term, scan, cover, price, depth);
  if (!expansion) return cover;
  const auto [child, unit_holds, units_fail, omitted, error] = *expansion;
  const Range rest = some_holds(*child, price / units_fail, depth + 1);
  cover.intersect({(unit_holds + units_fail * rest.low) * (1 - error) - kLeastChance,
                   (unit_holds + units_fail * rest.high + omitted) * (1 + error) + kLeastChance});
  return cover;
}

// Nothing if the expansion is not worth its price.
std::optional<PrunedWalk::Expansion> PrunedWalk::descend(const SparseTerms& terms,
                                                         std::uint32_t term, const Scan& scan,
                                                         Range cover, double price,
                                                         std::size_t depth) {
  const double error = error_of_sum(doubt_, 2.0 * term);
  if (cover.gap() <= 8 * (error * cover.high + kLeastChance)) return std::nullopt;
  const auto leave_out = [&] {
    has_pruned_ = true;
    statistics_.left_out++;
    return std::nullopt;
  };
  const double least_work = tuning_.expansion_work + scan.work + term;
  if (cover.gap() < price * least_work || depth == kMostDepth || spent() > work_limit_)
    return leave_out();

  const auto [heavy, light, work] = select(terms, term, scan, price);
  meter_.spend(least_work);
  if (cover.gap() - light < price * work) return leave_out();
  SparseTerms* const child = room_for(terms, heavy, depth);
  if (!child) return leave_out();
  statistics_.expansions++;

  assumed_.clear();
  for (const Literal literal : terms.term(term)) assume(literal);
  const auto [unit_holds, units_fail] = assume_units_fail(terms, heavy);
  const double unlisted = kLeastChance * make_child(terms, heavy, *child);
  const double own_error = error_of_sum(doubt_, 0) + assumed_.size() * doubt_;
  for (const Literal literal : assumed_) truths_[literal] = truths_[negation(literal)] = kFree;
  return Expansion{child, unit_holds, units_fail, light + unlisted, own_error};
}

PrunedWalk::Selection PrunedWalk::select(const SparseTerms& terms, std::uint32_t term,
                                         const Scan& scan, double price) {
  meet(terms, term);
  const double entry_work = first_work(terms, term) + kListingWork * terms.term(term).size();
  const double least = std::max(shifted(price * entry_work, -terms.exponent), kLeastChance);
  Candidate* const candidates = candidates_.reserve(root_.size);
  std::size_t count = 0;
  double light = 0;
  const double* const chances = terms.chances;
  double* const ratios = ratios_.data();
  for (std::uint32_t other = 0; other < term; other++) {
    const double chance = chances[other] * std::exchange(ratios[other], 1);
    const bool is_heavy = chance >= least;
    candidates[count] = {chance, other};
    count += is_heavy;
    // A branch here could not be predicted.
    light += std::bit_cast<double>(std::bit_cast<std::uint64_t>(chance) & (is_heavy - 1ull));
  }
  std::fill_n(&ratios_[term], Terms::kPadding, 1);

  // A scan takes the longer the more terms come before it, and so needs the more weight.
  const std::span<Candidate> sorted = sort_roughly({candidates, count}, least);
  const double step = (scan.work - first_work(terms, term)) / term;
  const double rise = least * step / entry_work;
  while (count && sorted[count - 1].chance < least + rise * (count - 1))
    light += sorted[--count].chance;
  has_pruned_ |= light > 0;
  return {sorted.first(count), shifted(light * (1 + error_of_sum(doubt_, term)), terms.exponent),
          count * (entry_work + step * count / 2)};
}

// By the exponent and the first bit of the chance. The order only decides what is quick.
std::span<PrunedWalk::Candidate> PrunedWalk::sort_roughly(std::span<const Candidate> candidates,
                                                          double least) {
  constexpr std::uint64_t kBuckets = 256;
  const auto bucket = [lowest = std::bit_cast<std::uint64_t>(least) >> 51](Candidate candidate) {
    return std::min((std::bit_cast<std::uint64_t>(candidate.chance) >> 51) - lowest, kBuckets - 1);
  };
  std::uint64_t top = 0;
  for (const Candidate candidate : candidates) top = std::max(top, bucket(candidate));
  std::uint32_t places[kBuckets];
  std::fill_n(places, top + 1, 0);
  for (const Candidate candidate : candidates) places[bucket(candidate)]++;
  for (std::uint32_t each = top + 1, place = 0; each--;)
    place += std::exchange(places[each], place);
  Candidate* const sorted = sorted_.reserve(root_.size);
  for (const Candidate candidate : candidates) sorted[places[bucket(candidate)]++] = candidate;
  return {sorted, candidates.size()};
}

// Null if the memory does not allow it.
SparseTerms* PrunedWalk::room_for(const SparseTerms& terms, std::span<const Candidate> heavy,
                                  std::size_t depth) {
  std::size_t literals = 0;
  for (const Candidate& each : heavy) literals += terms.term(each.term).size();
  const std::size_t variables = std::min<std::size_t>(literals, terms.variables);
  std::size_t bytes = SparseTerms::bytes_for(heavy.size(), literals, variables);
  for (const SparseTerms& each : path_) bytes += each.bytes();
  if (bytes > memory_) return nullptr;
  if (depth == path_.size()) path_.emplace_back();
  SparseTerms& child = path_[depth];
  child.reserve(heavy.size(), literals, variables);
  meter_.spend(15.0 * heavy.size() + kListingWork * literals);
  return &child;
}

void PrunedWalk::assume(Literal literal) {
  assumed_.push_back(literal);
  truths_[literal] = kTrue;
  truths_[negation(literal)] = kFalse;
}

// A term with one literal left needs no face: it either holds, or that literal is false. Returns
// the chances that one of them holds, and that none does.
std::pair<double, double> PrunedWalk::assume_units_fail(const SparseTerms& terms,
                                                        std::span<const Candidate> heavy) {
  double some = 0, none = 1;
  for (const Candidate& each : heavy) {
    int free = 0, failed = 0;
    Literal unit = 0;
    for (const Literal literal : terms.term(each.term)) {
      const Truth truth = truths_[literal];
      unit = truth == kFree ? literal : unit;
      free += truth == kFree;
      failed |= truth & kFalse;
      if (free > 1) break;
    }
    if (failed || free != 1) continue;
    some += none * terms.shares[unit].chance;
    none *= terms.shares[negation(unit)].chance;
    assume(negation(unit));
    statistics_.units++;
  }
  return {some, none};
}

// Writes what is left of the heavy terms, over their own variables. Returns how many turn out to be
// too light to list.
std::size_t PrunedWalk::make_child(const SparseTerms& terms, std::span<const Candidate> heavy,
                                   SparseTerms& child) {
  const Truth* const truths = truths_.data();
  const Share* const shares = terms.shares;
  Literal* const __restrict literals = child.literals;
  std::uint32_t size = 0, end = child.starts[0] = 0;
  std::size_t unlisted = 0;
  for (const Candidate& each : heavy) {
    const std::uint32_t start = end;
    int failed = 0;
    for (const Literal literal : terms.term(each.term)) {
      literals[end] = literal;
      end += truths[literal] == kFree;
      failed |= truths[literal] & kFalse;
    }
    double chance = 1;
    for (std::uint32_t at = start; at < end; at++) chance *= shares[literals[at]].chance;
    if (failed || chance < kLeastChance) {
      unlisted += 2 * !failed;  // Twice, for the rounding of its chance.
      end = start;
      continue;
    }
    child.chances[size] = chance;
    child.starts[++size] = end;
    if (start == end) break;  // It always holds, and so no later term matters.
  }

  Variable* const __restrict old_names = old_names_.reserve(root_.variables + 1);
  Variable* const __restrict renamed = renamed_.data();
  Variable variables = 0;
  for (Literal& literal : std::span(literals, end)) {
    const Variable old = old_names[variables] = variable_of(literal);
    const Variable name = renamed[old] = std::min(renamed[old], variables);
    variables += name == variables;
    literal = positive(name) + is_negative(literal);
  }
  for (Variable name = 0; name < variables; name++) {
    renamed[old_names[name]] = kUnnamed;
    std::copy_n(shares + positive(old_names[name]), 2, child.shares + positive(name));
  }
  child.size = size;
  child.variables = variables;
  child.index(tuning_.column_bytes);
  return unlisted;
}

Range PrunedWalk::some_holds(const SparseTerms& terms, double price, std::size_t depth) {
  if (!terms.size) return {0, 0};
  if (terms.term(terms.size - 1).empty()) return {1, 1};
  CoverBounds covers(terms, doubt_);
  double low = 0, high = 0;
  for (std::uint32_t term = 0; term < terms.size; term++) {
    const double chance = terms.chances[term];
    const Scan found = scan(terms, term);
    const Range cover = expand(terms, term, found, covers.next(found), price / chance, depth);
    low += chance * (1 - cover.high);
    high += chance * (1 - cover.low);
  }
  const double error = error_of_sum(doubt_, terms.size);
  return {low * (1 - error), std::min(high * (1 + error), 1.0)};
}

}  // namespace ienerve::nerve
