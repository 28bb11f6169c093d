#include "nerve/pruning/narrowing.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <stdexcept>

#include "nerve/pruning/crew.hpp"

namespace ienerve::nerve {
namespace {

constexpr double kRounding = Enclosure::kRounding;
// Enough for all that the doubles of the covers can add to a sum of chances.
constexpr std::uint32_t kPreciseBits = 512;

// That of the term which negates the clause.
Literal term_literal(std::int32_t literal) { return from_dimacs(-literal); }

Number as_ball(Enclosure number, std::int64_t exponent, std::uint32_t precision) {
  return {Scaled{.real = number.value, .radius = number.error, .exponent = exponent}, precision};
}

// Of a positive ball that doubles know well. With x near it, it is x (1 + e + e^2 + ...) for
// e = 1 - x * number, and the rest of that series is less than twice its first term.
Number reciprocal(const Number& number, std::uint32_t precision) {
  const Scaled near = number.scaled();
  const Number guess = as_ball({1 / near.real}, -near.exponent, precision);
  const Number miss = Number(1) - guess * number;
  Number sum = 0, power = 1;
  for (std::uint32_t bits = 0; bits < precision; bits += 40, power *= miss) sum += power;
  return guess * (sum + power * as_ball({0, 2}, 0, precision));
}

}  // namespace

Narrowing::Narrowing(Problem problem, const PruningTuning& tuning, std::size_t memory)
    : problem_(std::move(problem)), tuning_(tuning) {
  const std::size_t terms = std::ranges::count(problem_.clauses, 0);
  const std::size_t bytes =
      SparseTerms::bytes_for(terms, problem_.clauses.size(), problem_.variables);
  if (bytes + kTermBytes * terms + 64 * std::size_t(problem_.variables) > memory / 2)
    throw std::bad_alloc();
  listings_.reserve(terms);
  if (!problem_.weights.empty()) tuning_.column_bytes = 0;
  if (!weigh_terms()) unlisted_ = 1;
}

// The heaviest term sets the unit, so that a DNF has its digits however small they are.
bool Narrowing::weigh_terms() {
  if (problem_.arithmetic().is_signed) return false;
  shares_.assign(2 * problem_.variables, {.real = 0.5});
  double error = 0;
  for (std::size_t variable = 0; variable < problem_.weights.size(); variable++) {
    const auto& [when_true, when_false] = problem_.weights[variable];
    const Scaled sum = (when_true + when_false).scaled();
    for (const bool sign : {false, true}) {
      const Scaled weight = (sign ? when_false : when_true).scaled();
      const double doubt = weight.radius / weight.real + sum.radius / sum.real + kRounding;
      if (!(doubt <= 0x1p-44)) return false;
      int exponent;
      const double mantissa = std::frexp(weight.real / sum.real, &exponent);
      shares_[positive(variable) + sign] = {.real = mantissa,
                                            .exponent = weight.exponent - sum.exponent + exponent};
      error = std::max(error, doubt);
    }
  }

  std::vector<std::int64_t> exponents;
  exponents.reserve(listings_.capacity());
  std::size_t longest = 1;
  for_each_clause(problem_.clauses, [&](PackedClauses clause) {
    double mantissa = 1;
    std::int64_t exponent = 0;
    for (const std::int32_t literal : clause) {
      const Scaled& share = shares_[term_literal(literal)];
      mantissa *= share.real;
      exponent += share.exponent;
      if (mantissa < 0x1p-500) mantissa *= 0x1p500, exponent -= 500;
    }
    int rest;
    listings_.push_back({std::frexp(mantissa, &rest),
                         std::uint32_t(clause.data() - problem_.clauses.data()),
                         std::uint32_t(clause.size())});
    exponents.push_back(exponent + rest);
    longest = std::max(longest, clause.size());
  });
  // A term's chance given two others has a share and two inverses for each literal, at most.
  doubt_ = 1.01 * longest * (3 * error + 5 * kRounding);
  terms_.exponent = exponents.empty() ? 0 : std::ranges::max(exponents);
  double sum = 0;
  for (std::size_t term = 0; term < listings_.size(); term++) {
    double& chance = listings_[term].chance;
    sum += chance = shifted(chance, exponents[term] - terms_.exponent);
  }
  expected_terms_ = shifted(sum, terms_.exponent);
  unlisted_ = 2 * sum;
  return true;
}

void Narrowing::list_terms() {
  const auto is_listed = [](const Listing& each) { return each.chance >= kLeastChance; };
  const auto end = std::partition(listings_.begin(), listings_.end(), is_listed);
  std::sort(listings_.begin(), end, [](const Listing& left, const Listing& right) {
    return left.chance != right.chance ? left.chance > right.chance : left.start < right.start;
  });
  interruption_point();
  const std::uint32_t size = end - listings_.begin();
  terms_.reserve(size, problem_.clauses.size(), problem_.variables);
  terms_.variables = problem_.variables;
  for (std::size_t literal = 0; literal < shares_.size(); literal++) {
    const double chance = shifted(shares_[literal].real, shares_[literal].exponent);
    terms_.shares[literal] = {chance, chance < 0x1p-1000 ? INFINITY : std::max(1 / chance, 1.0)};
  }
  terms_.starts[0] = 0;
  Steps steps;
  for (std::uint32_t term = 0, filled = 0; term < size; term++, steps.next()) {
    const auto [chance, start, length] = listings_[term];
    for (const std::int32_t literal : std::span(problem_.clauses).subspan(start, length))
      terms_.literals[filled++] = term_literal(literal);
    terms_.chances[term] = chance;
    terms_.starts[term + 1] = filled;
  }
  terms_.size = size;
  terms_.index(tuning_.column_bytes);
  unlisted_ = 2 * kLeastChance * (listings_.size() - size);
  work_ += 100.0 * size + 10.0 * problem_.clauses.size();
  is_listed_ = true;
}

double Narrowing::gap() const {
  double gap = unlisted_;
  for (std::uint32_t term = 0; term < terms_.size; term++)
    gap += terms_.chances[term] * (term < by_term_.size() ? by_term_[term].cover.gap() : 1);
  return gap;
}

bool Narrowing::advance(Control& control, double seconds, double bits) {
  if (expected_terms_ == INFINITY) return false;
  if (!is_listed_) list_terms();
  sharing_.reset();
  const double wanted_gap = gap() * std::exp2(-bits);
  Crew crew(*this, control, seconds * 1e9);
  while (crew.has_time() && gap() > wanted_gap) {
    if (expanded_ == by_term_.size()) {
      const bool all_final = std::ranges::all_of(by_term_, &Term::is_final);
      if (all_final && by_term_.size() == terms_.size) return false;
      begin_pass(wanted_gap);
      if (!(tolerance_ > 0x1p-1000)) return false;
    }
    if (scan_terms(crew)) expand_terms(crew, wanted_gap);
  }
  return gap() > 0;
}

// Each pass repeats the expansions of the last. So there should be few, and the last should reach
// the wanted gap with little to spare. The gap is taken to shrink as a power of the tolerance.
void Narrowing::begin_pass(double wanted_gap) {
  const double now = gap();
  double step = tuning_.most_step;
  if (last_step_ && wanted_gap > 0) {
    const double power = std::clamp(std::log(gap_before_ / now) / std::log(last_step_), 0.3, 1.0);
    const double needed = std::pow(1.2 * now / wanted_gap, 1 / power);
    step = std::clamp(needed <= 2 * step ? needed : needed / step, tuning_.least_step, 2 * step);
    if (needed > tuning_.most_step * tuning_.most_step) step = tuning_.most_step;
  }
  const double tolerance = (last_step_ ? tolerance_ : 1 / tuning_.scan_work) / step;

  // A term is taken to be as costly to scan, for each earlier one, as the last that was.
  std::uint32_t size = by_term_.size();
  const double rise = size > 8 ? by_term_.back().scan.work / size : 1;
  while (size < terms_.size && terms_.chances[size] > tolerance * (tuning_.scan_work + rise * size))
    size++;
  by_term_.resize(size);
  tolerance_ = tolerance;
  last_step_ = step;
  gap_before_ = now;
  expanded_ = 0;
  work_ += 100 + 2.0 * terms_.size;
}

// Returns whether all that this pass wants are scanned.
bool Narrowing::scan_terms(Crew& crew) {
  if (scanned_ == by_term_.size()) return true;
  std::uint32_t next = scanned_;
  crew.share_out(next, by_term_.size(), [&](PrunedWalk& walk, std::uint32_t term, std::size_t) {
    by_term_[term].scan = walk.scan(terms_, term);
    return true;
  });
  scanned_ = next;
  CoverBounds covers(terms_, doubt_);
  for (Term& term : std::span(by_term_).first(scanned_))
    term.cover.intersect(covers.next(term.scan));
  work_ += 15.0 * scanned_;
  return scanned_ == by_term_.size();
}

void Narrowing::expand_terms(Crew& crew, double wanted_gap) {
  std::atomic<double> excess = gap() - wanted_gap;
  // No term can pause, so none may take much more than all before it have.
  const double most_work = std::max(work_, 1e6);
  crew.share_out(
      expanded_, by_term_.size(), [&](PrunedWalk& walk, std::uint32_t index, std::size_t) {
        Term& term = by_term_[index];
        const double chance = terms_.chances[index], gap = term.cover.gap(), before = walk.spent();
        if (excess > 0 && !term.is_final && chance * gap >= 2 * tolerance_ * term.work) {
          term.cover = walk.narrow(index, term.scan, term.cover, tolerance_, most_work);
          term.work = walk.spent() - before;
          term.is_final = !walk.has_pruned();
          const double gain = chance * (gap - term.cover.gap());
          for (double seen = excess; !excess.compare_exchange_weak(seen, seen - gain);) {
          }
        }
        return excess > 0;
      });
}

// The sum of the chances of the terms that have a cover, on more bits than a double has.
const Number& Narrowing::precise_chances() {
  const std::uint32_t given = problem_.arithmetic().precision;
  const std::uint32_t precision = given ? std::min(given, kPreciseBits) : kPreciseBits;
  if (precise_shares_.empty()) {
    std::vector<Number> shares(2 * problem_.variables, as_ball({0.5}, 0, precision));
    for (std::size_t variable = 0; variable < problem_.weights.size(); variable++) {
      const auto& [when_true, when_false] = problem_.weights[variable];
      const Number inverse = reciprocal(when_true + when_false, precision);
      shares[positive(variable)] = when_true * inverse;
      shares[negative(variable)] = when_false * inverse;
      interruption_point();
    }
    precise_shares_ = std::move(shares);
  }
  for (; precise_terms_ < by_term_.size(); precise_terms_++) {
    interruption_point();
    Number chance = 1;
    for (const Literal literal : terms_.term(precise_terms_)) chance *= precise_shares_[literal];
    precise_sum_ = precise_sum_ + chance;
  }
  return precise_sum_;
}

std::pair<Number, Number> Narrowing::chance_bounds() {
  // The lightest come first, which keeps the errors of the sums small.
  Enclosure light = {unlisted_}, chances, most_covered, least_covered;
  for (std::uint32_t term = terms_.size; term--;) {
    const double chance = terms_.chances[term];
    const auto part = [&](double share) -> Enclosure {
      return {chance * share, chance * share * doubt_ + Enclosure::kUnderflow};
    };
    if (term >= by_term_.size()) {
      light += part(1);
      continue;
    }
    chances += part(1);
    most_covered += part(by_term_[term].cover.high);
    least_covered += part(by_term_[term].cover.low);
  }
  const auto ball = [&](Enclosure sum) { return as_ball(sum, terms_.exponent, kPreciseBits); };
  const Number sum = 32 * chances.error > gap() ? precise_chances() : ball(chances);
  return {sum - ball(most_covered), sum - ball(least_covered) + ball(light)};
}

// The covers that are kept have been intersected, and so stand for no one sum of faces.
Narrowing::Sharing Narrowing::begin_sharing() {
  if (terms_.columns) terms_.fill_lists();
  Sharing sharing;
  sharing.masses.clear(terms_.variables);
  CoverBounds covers(terms_, doubt_);
  const std::uint32_t taken = terms_.exponent < MassWalk::kLeastExponent ? 0 : scanned_;
  for (const Term& term : std::span(by_term_).first(taken))
    sharing.covers.push_back(covers.next(term.scan));
  sharing.masses.above = unlisted_;
  for (std::uint32_t term = taken; term < terms_.size; term++)
    sharing.masses.above += terms_.chances[term];
  work_ += 100 + 15.0 * terms_.size;
  return sharing;
}

std::optional<std::vector<Number>> Narrowing::literal_chances(Control& control, double seconds) {
  if (expected_terms_ == INFINITY) throw std::invalid_argument("these weights have no bounds");
  if (!is_listed_) list_terms();
  Crew crew(*this, control, seconds * 1e9);
  // A term that is cut short leaves its sums half made. So they are only kept after a whole slice.
  Sharing sharing = sharing_ ? *std::exchange(sharing_, std::nullopt) : begin_sharing();
  std::vector<std::optional<MassWalk>> walks(crew.threads());
  const double most_work = 4 * std::max(work_, 1e6);
  crew.share_out(sharing.next, sharing.covers.size(),
                 [&](PrunedWalk& walk, std::uint32_t term, std::size_t thread) {
                   if (!walks[thread]) walks[thread].emplace(walk);
                   walks[thread]->add(term, by_term_[term].scan, sharing.covers[term], tolerance_,
                                      most_work);
                   return true;
                 });
  if (control.stopped()) return std::nullopt;
  for (std::optional<MassWalk>& walk : walks)
    if (walk) sharing.masses += walk->finish();
  work_ += 2.0 * problem_.clauses.size();
  if (sharing.next < sharing.covers.size()) {
    sharing_ = std::move(sharing);
    return std::nullopt;
  }
  sharing.masses.seal(doubt_, terms_.size);
  std::vector<Number> chances;
  for (const Enclosure chance : sharing.masses.chances(terms_, doubt_))
    chances.push_back(as_ball(chance, terms_.exponent, kPreciseBits));
  return chances;
}

}  // namespace ienerve::nerve
