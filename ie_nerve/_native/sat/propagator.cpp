#include "sat/propagator.hpp"

#include <algorithm>

namespace ienerve::sat {

void Propagator::add_variables(Variable more) {
  const Variable first = variables(), all = first + more;
  values_.resize(2 * all);
  places_.resize(all);
  phases_.resize(all);
  trail_.resize(all);
  partners_.resize(2 * all);
  watches_.resize(2 * all);
  for (Variable variable = first; variable < all; variable++) set_phase(negative(variable));
}

void Propagator::add_clause(std::span<const Literal> clause) {
  if (refuted_) return;
  if ((binary_clauses_ + long_clauses_) % 4096 == 4095) interruption_point();
  Clause& rest = conflict_;
  rest.clear();
  for (const Literal literal : clause) {
    if (is_true(literal)) return;
    if (!is_false(literal)) rest.push_back(literal);
  }
  if (rest.size() > 1) return void(attach(rest));
  if (!rest.empty()) assume(rest[0]);
  refuted_ = rest.empty() || !propagate();
}

Propagator::Reference Propagator::attach(std::span<const Literal> clause, bool is_learnt) {
  work_ += 60 + 2 * clause.size();
  if (clause.size() == 2) {
    partners_[clause[0]].push_back(clause[1]);
    partners_[clause[1]].push_back(clause[0]);
    binary_clauses_++;
    return kBinary | clause[1];
  }
  if (arena_.size() + clause.size() + kHeader >= kBinary) throw std::bad_alloc();
  long_clauses_++;
  const Reference reference = arena_.size();
  arena_.insert(arena_.end(), {std::uint32_t(clause.size()), is_learnt, 1});
  arena_.insert(arena_.end(), clause.begin(), clause.end());
  watches_[clause[0]].push_back({clause[1], reference});
  watches_[clause[1]].push_back({clause[0], reference});
  return reference;
}

void Propagator::detach(std::span<const Literal> clause, Reference reference) {
  const auto remove = [&](auto& list, auto found) {
    work_ += 20 + (found - list.begin()) / 2;
    *found = list.back();
    list.pop_back();
  };
  for (const int side : {0, 1})
    if (reference & kBinary) {
      std::vector<Literal>& list = partners_[clause[side]];
      remove(list, std::ranges::find(list, clause[1 - side]));
    } else {
      std::vector<Watch>& list = watches_[literals_of(reference)[side]];
      remove(list, std::ranges::find(list, reference, &Watch::clause));
    }
}

void Propagator::backtrack(std::uint32_t target) {
  if (target >= level()) return;
  const std::uint32_t kept = levels_[target].start;
  for (const Literal literal : trail().subspan(kept)) {
    values_[literal] = values_[negation(literal)] = 0;
    set_phase(literal);
  }
  propagated_ = std::min(propagated_, kept);
  trail_size_ = kept;
  levels_.resize(target);
}

bool Propagator::propagate() {
  // Binary clauses go first: they are cheap, and give short reasons.
  for (std::uint32_t binary_done = propagated_; propagated_ < trail_size_;) {
    while (binary_done < trail_size_) {
      const Literal falsified = negation(trail_[binary_done++]);
      work_ += 20 + partners_[falsified].size();
      for (const Literal partner : partners_[falsified]) {
        if (is_true(partner)) continue;
        if (is_false(partner)) {
          conflict_ = {falsified, partner};
          return false;
        }
        assign(partner, kBinary | falsified);
      }
    }
    if (!propagate_long_clauses(negation(trail_[propagated_++]))) return false;
  }
  return true;
}

inline bool Propagator::propagate_long_clauses(Literal falsified) {
  std::vector<Watch>& list = watches_[falsified];
  const std::int8_t* const values = values_.data();
  Watch *kept = list.data(), *next = kept, *const end = kept + list.size();
  std::int64_t work = 3 * list.size();
  bool consistent = true;
  while (next != end) {
    const Watch watch = *kept++ = *next++;
    if (values[watch.blocker] > 0) continue;
    work += 14;
    const std::span<Literal> clause = literals_of(watch.clause);
    const Literal other = clause[0] ^ clause[1] ^ falsified;
    kept[-1].blocker = other;
    if (values[other] > 0) continue;

    std::size_t found = 2;
    while (found < clause.size() && values[clause[found]] < 0) found++;
    work += found;
    if (found < clause.size() && values[clause[found]] > 0) {
      kept[-1].blocker = clause[found];
    } else if (found < clause.size()) {
      clause[0] = other;
      clause[1] = std::exchange(clause[found], falsified);
      watches_[clause[1]].push_back({other, watch.clause});
      kept--;
    } else if (!values[other]) {
      assign(other, watch.clause);
    } else {
      conflict_.assign(clause.begin(), clause.end());
      consistent = false;
      while (next != end) *kept++ = *next++;
    }
  }
  list.resize(kept - list.data());
  work_ += work;
  return consistent;
}

}  // namespace ienerve::sat
