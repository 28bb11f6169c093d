// Drops the less useful half of the learnt clauses, at any level, and compacts the arena.
#include <algorithm>

#include "sat/learner.hpp"

namespace ienerve::sat {

void Learner::forget_clauses() {
  const auto next = [&](Reference clause) { return clause + kHeader + arena_[clause + kSize]; };
  const auto for_each_long_reason = [&](auto visit) {
    for (const Literal literal : trail())
      if (std::uint32_t& reason = places_[variable_of(literal)].reason; !(reason & kBinary))
        visit(reason);
    for (Implication& each : missed_)
      if (!(each.reason & kBinary)) visit(each.reason);
  };

  std::vector<Reference> learnt;
  for (Reference clause = 0; clause < arena_.size(); clause = next(clause))
    if (arena_[clause + kIsLearnt]) learnt.push_back(clause);
  // On formulas that live on conflicts, this did a sixth better than tiers by LBD.
  std::ranges::sort(learnt, {}, [&](Reference clause) {
    const float size = arena_[clause + kSize];
    return std::pair(size * size / (arena_[clause + kUses] + 1), ~clause);
  });

  // The field of uses first says which clauses go, and then where the others have moved.
  constexpr std::uint32_t kDropped = ~0u;
  for (const Reference clause : std::span(learnt).subspan(learnt.size() / 2))
    arena_[clause + kUses] = kDropped;
  for_each_long_reason([&](Reference reason) { arena_[reason + kUses] = 0; });

  std::vector<std::uint32_t> compact;
  compact.reserve(arena_.size());
  learnt_count_ = long_clauses_ = 0;
  for (Reference clause = 0; clause < arena_.size(); clause = next(clause)) {
    if (arena_[clause + kUses] == kDropped) continue;
    const Reference moved = compact.size();
    compact.insert(compact.end(), arena_.begin() + clause, arena_.begin() + next(clause));
    compact[moved + kUses] = 0;
    arena_[clause + kUses] = moved;
    long_clauses_++;
    learnt_count_ += arena_[clause + kIsLearnt];
  }
  for_each_long_reason([&](Reference& reason) { reason = arena_[reason + kUses]; });
  for (std::vector<Watch>& list : watches_) {
    for (Watch& watch : list) watch.clause = arena_[watch.clause + kUses];
    std::erase_if(list, [](Watch watch) { return watch.clause == kDropped; });
  }
  work_ += 4 * arena_.size() + 100 * learnt.size();
  arena_ = std::move(compact);
  learnt_limit_ = std::max(learnt_limit_ + std::min<std::size_t>(learnt_limit_ / 32, 100),
                           learnt_count_ + learnt_count_ / 4);
}

}  // namespace ienerve::sat
