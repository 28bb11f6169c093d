// Forward subsumption, short clauses first. The clauses that stay keep their order.
#include <algorithm>
#include <bit>

#include "reduce/simplify.hpp"

namespace ienerve {
namespace {

void remove_duplicates(std::vector<Clause>& clauses) {
  std::vector<const Clause*> slots(std::bit_ceil(2 * clauses.size() + 1));
  for (Clause& clause : clauses) {
    std::uint64_t hash = 0;
    for (const Literal literal : clause) hash = (hash + literal + 1) * 0x9E3779B97F4A7C15;
    std::size_t slot = (hash >> 32) % slots.size();
    while (slots[slot] && *slots[slot] != clause) slot = (slot + 1) % slots.size();
    if (slots[slot])
      clause.clear();
    else
      slots[slot] = &clause;
  }
  std::erase(clauses, Clause{});
}

struct Candidate {
  std::uint64_t signature;
  const Clause* clause;
};

}  // namespace

void remove_subsumed_clauses(Cnf& cnf) {
  remove_duplicates(cnf.clauses);
  std::size_t shortest = ~std::size_t{0}, longest = 0;
  for (const Clause& clause : cnf.clauses) {
    shortest = std::min(shortest, clause.size());
    longest = std::max(longest, clause.size());
  }
  if (shortest >= longest) return;

  const Jagged<Clause*> by_size(longest + 1, [&](auto emit) {
    for (Clause& clause : cnf.clauses) emit(clause.size(), &clause);
  });
  std::vector<std::uint32_t> frequency(2 * std::size_t{cnf.variables});
  for (const Clause& clause : cnf.clauses)
    for (const Literal literal : clause) frequency[literal]++;
  const auto signature_of = [](const Clause& clause) {
    std::uint64_t signature = 0;
    for (const Literal literal : clause) signature |= std::uint64_t{1} << literal % 64;
    return signature;
  };

  // Each kept clause is listed under its rarest literal, which any superset holds too.
  std::vector<std::vector<Candidate>> listed(frequency.size());
  std::vector<const Clause*> holder(frequency.size());
  std::int64_t work_left = cnf.options.subsumption_steps +
                           cnf.options.subsumption_steps_per_literal * cnf.literal_count();
  const auto is_subsumed = [&](const Clause& clause) {
    for (const Literal literal : clause) holder[literal] = &clause;
    const std::uint64_t outside = ~signature_of(clause);
    for (const Literal literal : clause) {
      work_left -= listed[literal].size();
      for (const Candidate& candidate : listed[literal])
        if (!(candidate.signature & outside) &&
            std::ranges::all_of(*candidate.clause, [&](Literal each) {
              work_left--;
              return holder[each] == &clause;
            }))
          return true;
    }
    return false;
  };

  for (std::size_t size = shortest; size <= longest && work_left > 0; size++) {
    for (Clause* clause : by_size[size])
      if (work_left > 0 && is_subsumed(*clause)) clause->clear();
    for (const Clause* clause : by_size[size])
      if (!clause->empty())
        listed[std::ranges::min(*clause, {}, [&](Literal each) { return frequency[each]; })]
            .push_back({signature_of(*clause), clause});
  }
  std::erase(cnf.clauses, Clause{});
}

}  // namespace ienerve
