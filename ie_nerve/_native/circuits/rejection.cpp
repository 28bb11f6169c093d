#include "circuits/rejection.hpp"

#include "common/simd.hpp"

namespace ienerve::circuits {

Sieve::Sieve(std::vector<Clause> clauses) {
  std::ranges::stable_sort(clauses, {}, [](const Clause& clause) { return clause.size(); });
  for (const Clause& clause : clauses) clauses_.append(clause);
}

Sieve::Batch Sieve::survivors(std::span<const Batch> truths, Budget& budget) const {
  return with_fast_instructions([&] { return sift(truths, budget); });
}

Rejection::Rejection(PackedClauses clauses, std::vector<Coin> coins)
    : sieve_(unpack(clauses)), coins_(std::move(coins)) {}

std::size_t Rejection::draw(Columns& models, std::size_t wanted, Random& random,
                            Budget& budget) const {
  std::vector<Batch> truths(2 * coins_.size());
  std::size_t found = 0;
  while (found < wanted && !budget.exhausted()) {
    for (Variable variable = 0; variable < coins_.size(); variable++)
      for (std::size_t word = 0; word < Batch().size(); word++) {
        truths[positive(variable)][word] = coins_[variable].toss(random);
        truths[negative(variable)][word] = ~truths[positive(variable)][word];
        budget.spend(coins_[variable].ticks());
      }
    const Batch kept = sieve_.survivors(truths, budget);
    for (std::size_t word = 0; word < kept.size(); word++)
      for (Lanes lanes = kept[word]; lanes && found < wanted; lanes &= lanes - 1, found++) {
        const int lane = std::countr_zero(lanes);
        for (Variable variable = 0; variable < coins_.size(); variable++)
          models[variable][found / 64] |= (truths[positive(variable)][word] >> lane & 1)
                                          << found % 64;
        budget.spend(coins_.size());
      }
  }
  return found;
}

Sieve::Batch Sieve::sift(std::span<const Batch> truths, Budget& budget) const {
  Batch alive;
  alive.fill(~Lanes{0});
  std::int64_t work = 20;
  for (std::size_t index = 0; index < clauses_.size() && alive != Batch(); index++) {
    Batch holds{};
    for (const Literal literal : clauses_[index])
      for (std::size_t word = 0; word < holds.size(); word++) holds[word] |= truths[literal][word];
    for (std::size_t word = 0; word < holds.size(); word++) alive[word] &= holds[word];
    work += 3 + clauses_[index].size();
  }
  budget.spend(work);
  return alive;
}

}  // namespace ienerve::circuits
