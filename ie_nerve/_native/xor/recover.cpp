#include "xor/recover.hpp"

#include <algorithm>
#include <tuple>

namespace ienerve::xors {

Recovered recover(const Problem& problem, std::size_t longest) {
  struct Candidate {
    std::uint64_t hash;  // Of its variables and parity. It only brings the members together.
    std::uint32_t index;
    bool is_odd;
  };
  std::vector<Clause> clauses = unpack(problem.clauses);
  std::vector<Candidate> candidates;
  for (std::uint32_t index = 0; index < clauses.size(); index++) {
    Clause& clause = clauses[index];
    if (clause.size() < 3 || clause.size() > longest) continue;
    std::ranges::sort(clause);
    const bool is_odd = std::ranges::count_if(clause, is_negative) % 2;
    std::uint64_t hash = is_odd;
    for (const Literal each : clause)
      hash = (2 * hash + variable_of(each) + 1) * 0x9E3779B97F4A7C15;
    candidates.push_back({hash, index, is_odd});
  }
  std::ranges::sort(candidates, [&](const Candidate& left, const Candidate& right) {
    return std::tie(left.hash, clauses[left.index]) < std::tie(right.hash, clauses[right.index]);
  });

  Recovered found;
  const auto append = [](std::vector<std::int32_t>& packed, const Clause& clause) {
    for (const Literal literal : clause) packed.push_back(to_dimacs(literal));
    packed.push_back(0);
  };
  for (std::size_t first = 0, end; first < candidates.size(); first = end) {
    const Clause& model = clauses[candidates[first].index];
    std::size_t distinct = 1;
    for (end = first + 1; end < candidates.size(); end++) {
      const Clause& clause = clauses[candidates[end].index];
      if (candidates[end].is_odd != candidates[first].is_odd ||
          !std::ranges::equal(clause, model, {}, variable_of, variable_of))
        break;
      distinct += clause != clauses[candidates[end - 1].index];
    }
    if (distinct != std::size_t{1} << (model.size() - 1)) continue;
    append(found.xors, model);
    for (std::size_t member = first; member < end; member++)
      clauses[candidates[member].index].clear();
  }
  for (const Clause& clause : clauses)
    if (!clause.empty()) append(found.other_clauses, clause);
  return found;
}

}  // namespace ienerve::xors
