// Conflict analysis up to the first unique implication point, with recursive minimisation.
#include "sat/learner.hpp"

#include <algorithm>

namespace ienerve::sat {

Learner::Learner(Variable variables, std::size_t learnt_limit)
    : Propagator(variables),
      conflict_scores(variables),
      vsids_(variables),
      marks_(variables),
      learnt_limit_(learnt_limit) {}

void Learner::add_variables(Variable more) {
  Propagator::add_variables(more);
  conflict_scores.resize(variables());
  vsids_.widen(variables());
  marks_.resize(variables());
}

Clause Learner::decisions_behind(Variable variable) {
  Clause decisions;
  const auto take = [&](Literal literal) {
    const Variable own = variable_of(literal);
    if (marks_[own] == Mark::none && places_[own].level) mark(own, Mark::implied);
    return true;
  };
  take(positive(variable));
  for (std::size_t next = 0; next < marked_.size(); next++) {
    const Variable own = marked_[next];
    if (places_[own].reason == kNoReason)
      decisions.push_back(positive(own) + is_false(positive(own)));
    else
      all_of_reason(own, take);
  }
  for (const Variable each : marked_) marks_[each] = Mark::none;
  marked_.clear();
  return decisions;
}

// A unit holds at level 0 wherever it stands on the trail, so analysis never looks behind it.
void Learner::assert_literal(const Implication& implication) {
  assign(implication.literal, implication.reason);
  if (!implication.level) places_[variable_of(implication.literal)].level = 0;
}

bool Learner::reassert() {
  work_ += 3 * missed_.size();
  std::erase_if(missed_, [&](const Implication& each) {
    return each.level > level() || (each.level && levels_[each.level - 1].serial != each.serial);
  });
  for (const Implication& each : missed_) {
    if (is_false(each.literal)) return false;
    if (!is_true(each.literal)) assert_literal(each);
  }
  return true;
}

void Learner::settle_units() {
  refuted_ = refuted_ || !reassert() || !propagate();
  missed_.clear();
}

void Learner::jump_back(std::uint32_t target) {
  if (target >= level()) return;
  for (const Literal literal : trail().subspan(levels_[target].start)) {
    vsids_.push(variable_of(literal));
    work_ += 10;
  }
  backtrack(target);
}

void Learner::learn(std::uint32_t floor) {
  conflicts_++;
  work_ += 300;
  if (!level()) refuted_ = true;
  const bool found = level() && find_first_implication_point();
  if (found) minimise();
  for (const Variable variable : marked_) marks_[variable] = Mark::none;
  marked_.clear();
  if (!found) return;

  const auto level_of = [&](Literal literal) { return places_[variable_of(literal)].level; };
  if (learnt_.size() > 1)
    std::swap(learnt_[1],
              *std::ranges::max_element(learnt_.begin() + 1, learnt_.end(), {}, level_of));
  const std::uint32_t lbd = count_levels(learnt_);
  recent_lbd_ += (lbd - recent_lbd_) / 32;
  usual_lbd_ += (lbd - usual_lbd_) / std::min<std::uint64_t>(conflicts_, 4096);
  vsids_.decay();

  const bool asserting = level() > floor, is_unit = learnt_.size() == 1;
  const std::uint32_t target = is_unit ? 0 : level_of(learnt_[1]);
  jump_back(std::max(floor, target));
  const Implication implication{learnt_[0], is_unit ? kNoReason : attach(learnt_, true), target,
                                target ? levels_[target - 1].serial : 0};
  if (target < floor) missed_.push_back(implication);
  if (asserting) assert_literal(implication);
  if (learnt_.size() > 2 && ++learnt_count_ > learnt_limit_) forget_clauses();
}

// False if the conflict rests on no decision of this level, so that there is nothing to learn.
bool Learner::find_first_implication_point() {
  learnt_.assign(1, 0);
  std::size_t open = 0;
  const auto take = [&](Literal literal) {
    const Variable variable = variable_of(literal);
    if (marks_[variable] != Mark::none || !places_[variable].level) return true;
    mark(variable, Mark::implied);
    vsids_.bump(variable);
    conflict_scores[variable]++;
    work_ += 25;
    if (places_[variable].level == level())
      open++;
    else
      learnt_.push_back(literal);
    return true;
  };
  for (const Literal literal : conflict_) take(literal);

  for (std::uint32_t position = trail_size_; open;) {
    const Literal literal = trail_[--position];
    const Variable variable = variable_of(literal);
    if (marks_[variable] == Mark::none) continue;
    if (!--open) {
      learnt_[0] = negation(literal);
      return true;
    }
    if (const std::uint32_t reason = places_[variable].reason; !(reason & kBinary))
      arena_[reason + kUses]++;
    all_of_reason(variable, take);
  }
  return false;
}

void Learner::minimise() {
  count_levels(learnt_);
  const auto is_redundant = [&](Literal literal) {
    const Variable variable = variable_of(literal);
    return places_[variable].reason != kNoReason &&
           all_of_reason(variable, [&](Literal each) { return is_implied(variable_of(each), 0); });
  };
  learnt_.erase(std::remove_if(learnt_.begin() + 1, learnt_.end(), is_redundant), learnt_.end());
}

bool Learner::is_implied(Variable variable, int depth) {
  constexpr int kDeepest = 100;
  const Place place = places_[variable];
  if (!place.level || marks_[variable] == Mark::implied) return true;
  if (marks_[variable] == Mark::needed || place.reason == kNoReason || depth > kDeepest ||
      level_stamps_[place.level] != stamp_)
    return false;
  const bool implied = all_of_reason(
      variable, [&](Literal each) { return is_implied(variable_of(each), depth + 1); });
  mark(variable, implied ? Mark::implied : Mark::needed);
  return implied;
}

// Also stamps those levels.
std::uint32_t Learner::count_levels(std::span<const Literal> clause) {
  if (level_stamps_.size() <= level()) level_stamps_.resize(level() + 1);
  stamp_++;
  std::uint32_t count = 0;
  for (const Literal literal : clause)
    count += std::exchange(level_stamps_[places_[variable_of(literal)].level], stamp_) != stamp_;
  return count;
}

}  // namespace ienerve::sat
