// Equivalent literals are the strongly connected components of the binary implications.
#include <algorithm>
#include <array>

#include "reduce/simplify.hpp"

namespace ienerve {
namespace {

// Tarjan's algorithm on an explicit stack. Calls `found` with each component.
template <class Found>
void for_each_strong_component(const Jagged<Literal>& implied, Found found) {
  constexpr std::uint32_t kUnseen = 0, kFinished = ~0u;
  struct Visit {
    Literal literal;
    std::uint32_t next_edge, depth;
  };
  std::vector<std::uint32_t> lowest(implied.size(), kUnseen);
  std::vector<Literal> open;
  std::vector<Visit> path;
  const auto enter = [&](Literal literal) {
    open.push_back(literal);
    lowest[literal] = open.size();
    path.push_back({literal, 0, lowest[literal]});
  };

  for (Literal root = 0; root < implied.size(); root++) {
    if (lowest[root] == kUnseen && !implied[root].empty()) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.next_edge < implied[visit.literal].size()) {
        const Literal next = implied[visit.literal][visit.next_edge];
        if (lowest[next] == kUnseen) {
          enter(next);
        } else {
          lowest[visit.literal] = std::min(lowest[visit.literal], lowest[next]);
          visit.next_edge++;
        }
        continue;
      }
      if (lowest[visit.literal] == visit.depth) {
        const auto members = std::span(open).subspan(visit.depth - 1);
        for (const Literal member : members) lowest[member] = kFinished;
        found(members);
        open.resize(visit.depth - 1);
      }
      path.pop_back();
    }
  }
}

}  // namespace

bool merge_equivalent_literals(Cnf& cnf) {
  const auto is_binary = [](const Clause& clause) { return clause.size() == 2; };
  if (cnf.unsatisfiable || std::ranges::none_of(cnf.clauses, is_binary)) return false;
  const Jagged<Literal> implied(2 * std::size_t{cnf.variables}, [&](auto emit) {
    for (const Clause& clause : cnf.clauses)
      if (is_binary(clause)) {
        emit(negation(clause[0]), clause[1]);
        emit(negation(clause[1]), clause[0]);
      }
  });

  std::vector<Literal> image(implied.size());
  std::iota(image.begin(), image.end(), 0);
  bool merged = false;
  for_each_strong_component(implied, [&](std::span<const Literal> members) {
    // A shown variable stands for its class, so that the projection keeps it.
    const Literal first = std::ranges::min(members, {}, [&](Literal literal) {
      return std::pair<bool, Literal>(cnf.hidden[variable_of(literal)], literal);
    });
    for (const Literal member : members) {
      if (member == first) continue;
      cnf.unsatisfiable |= member == negation(first);
      image[member] = first;
      if (cnf.kept[variable_of(member)]) cnf.kept[variable_of(first)] = true;
      if (!cnf.unsatisfiable) cnf.record_equal(member, first);
      cnf.record(member, std::array{negation(first)});
      cnf.removed[variable_of(member)] = merged = true;
      if (!cnf.weights.empty()) cnf.weights[first] *= cnf.weights[member];
    }
  });
  if (!merged || cnf.unsatisfiable) return false;

  for (Clause& clause : cnf.clauses)
    for (Literal& literal : clause) literal = image[literal];
  cnf.normalise();
  return true;
}

}  // namespace ienerve
