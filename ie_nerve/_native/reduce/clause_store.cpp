#include "reduce/clause_store.hpp"

#include "common/sparse_bits.hpp"

namespace ienerve::preprocess {
namespace {

constexpr std::size_t kLongestListScanned = 1000;

std::uint64_t signature_of(const Clause& clause) {
  std::uint64_t signature = 0;
  for (const Literal literal : clause) signature |= bit_of(variable_of(literal));
  return signature;
}

constexpr Literal kSubsumes = ~0u, kUnrelated = ~1u;

// kSubsumes, kUnrelated, or the literal of `longer` that resolving with `shorter` removes.
Literal compare(const Clause& shorter, const Clause& longer) {
  Literal result = kSubsumes;
  auto next = longer.begin();
  for (const Literal literal : shorter) {
    while (next != longer.end() && variable_of(*next) < variable_of(literal)) ++next;
    if (next == longer.end() || variable_of(*next) != variable_of(literal)) return kUnrelated;
    if (*next == literal) continue;
    if (result != kSubsumes) return kUnrelated;
    result = *next;
  }
  return result;
}

}  // namespace

ClauseStore::ClauseStore(Cnf& cnf, Budget& budget)
    : cnf_(cnf),
      budget_(budget),
      lists_(2 * cnf.variables),
      frequency_(2 * cnf.variables),
      is_touched_(cnf.variables) {
  for (Index index = 0; index < cnf.clauses.size(); index++) enlist(index);
}

void ClauseStore::enlist(Index index) {
  const Clause& clause = (*this)[index];
  for (const Literal literal : clause) {
    lists_[literal].push_back(index);
    frequency_[literal]++;
  }
  signatures_.push_back(signature_of(clause));
  fresh_.push_back(index);
  touch(clause);
}

void ClauseStore::touch(const Clause& clause) {
  budget_.spend(20 + 10 * clause.size());
  for (const Literal literal : clause) {
    if (!is_touched_[variable_of(literal)]) touched_.push_back(variable_of(literal));
    is_touched_[variable_of(literal)] = true;
  }
}

std::vector<Variable> ClauseStore::take_touched() {
  for (const Variable variable : touched_) is_touched_[variable] = false;
  return std::exchange(touched_, {});
}

const std::vector<ClauseStore::Index>& ClauseStore::holding(Literal literal) {
  std::vector<Index>& list = lists_[literal];
  budget_.spend(10 + 2 * list.size());
  if (list.size() != frequency_[literal])
    std::erase_if(list, [&](Index index) { return (*this)[index].empty(); });
  return list;
}

Variable ClauseStore::add_variable() {
  const Variable variable = cnf_.add_variable();
  lists_.resize(2 * cnf_.variables);
  frequency_.resize(2 * cnf_.variables);
  is_touched_.resize(cnf_.variables);
  return variable;
}

void ClauseStore::add(Clause clause) {
  if (clause.empty()) cnf_.unsatisfiable = true;
  if (clause.empty() || is_subsumed(clause)) return;
  cnf_.clauses.push_back(std::move(clause));
  enlist(cnf_.clauses.size() - 1);
}

void ClauseStore::remove(Index index) {
  const Clause clause = std::exchange(cnf_.clauses[index], {});
  for (const Literal literal : clause) frequency_[literal]--;
  touch(clause);
}

void ClauseStore::strengthen(Index index, Literal dropped) {
  Clause clause = (*this)[index];
  std::erase(clause, dropped);
  remove(index);
  add(std::move(clause));
}

bool ClauseStore::is_subsumed(const Clause& clause) {
  const std::uint64_t outside = ~signature_of(clause);
  for (const Literal literal : clause) {
    if (frequency_[literal] > kLongestListScanned) continue;
    for (const Index other : holding(literal))
      if (!(signatures_[other] & outside) && compare((*this)[other], clause) == kSubsumes)
        return true;
  }
  return false;
}

void ClauseStore::subsume(Budget& budget) {
  while (!fresh_.empty() && !cnf_.unsatisfiable && !budget.exhausted()) {
    const Index index = fresh_.back();
    fresh_.pop_back();
    if (!(*this)[index].empty()) subsume_with(index, budget);
  }
  fresh_.clear();
}

void ClauseStore::subsume_with(Index index, Budget& budget) {
  const auto uses = [&](Literal each) { return frequency_[each] + frequency_[negation(each)]; };
  const Literal rarest = std::ranges::min((*this)[index], {}, uses);
  if (uses(rarest) > kLongestListScanned && (*this)[index].size() > 1) return;
  budget.spend(30 + 2 * uses(rarest));
  for (const Literal literal : {rarest, negation(rarest)})
    for (const Index other : std::vector(holding(literal))) {
      if (other == index || signatures_[index] & ~signatures_[other]) continue;
      budget.spend(15 + (*this)[other].size());
      const Literal result = compare((*this)[index], (*this)[other]);
      if (result == kSubsumes)
        remove(other);
      else if (result != kUnrelated)
        strengthen(other, result);
    }
}

}  // namespace ienerve::preprocess
