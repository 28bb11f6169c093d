#include "bdd/twins.hpp"

#include <algorithm>
#include <map>

#include "bdd/track.hpp"
#include "bdd/weigh.hpp"

namespace ienerve::bdd {

Twins::Twins(const Factors& factors, std::span<const Variable> order, const Problem& problem)
    : ranks_(problem.shown()) {
  for (std::size_t rank = 0; rank < order.size(); rank++) ranks_[order[rank]] = rank;
  std::vector<std::uint32_t> holders(problem.shown());
  for (const auto& bdd : factors)
    for (const Literal literal : bdd->literals) holders[variable_of(literal)]++;
  const auto is_private = [&](Literal literal) { return holders[variable_of(literal)] == 1; };
  const auto weigh_alike = [&](Literal one, Literal other) {
    return one == other ||
           (weight_of(problem, one) == weight_of(problem, other) &&
            weight_of(problem, negation(one)) == weight_of(problem, negation(other)));
  };

  // By their literals, with only the signs of the private ones, and by their number of nodes.
  std::map<Clause, std::size_t> family_of;
  for (std::uint32_t index = 0; index < factors.size(); index++) {
    const Bdd& bdd = *factors[index];
    if (std::ranges::none_of(bdd.literals, is_private)) continue;
    const Clause literals = bdd.literals_along(ranks_);
    Clause shape{std::uint32_t(bdd.nodes.size()), bdd.root};
    for (const Literal each : literals) shape.push_back(is_private(each) ? each % 2 : each + 2);
    const auto [place, is_new] = family_of.try_emplace(std::move(shape), families_.size());
    if (is_new) families_.push_back({factors[index], {}, {}});
    Family& family = families_[place->second];
    if (!is_new && (bdd.nodes != family.bdd->nodes ||
                    !std::ranges::equal(literals, family.literals[0], weigh_alike)))
      continue;
    family.factors.push_back(index);
    family.literals.push_back(literals);
  }
  std::erase_if(families_, [](const Family& each) { return each.factors.size() < 2; });
}

std::vector<std::vector<Variable>> Twins::orbits() const {
  std::vector<std::vector<Variable>> orbits;
  for (const Family& family : families_)
    for (std::size_t level = 0; level < family.literals[0].size(); level++) {
      if (family.literals[0][level] == family.literals[1][level]) continue;
      orbits.emplace_back();
      for (const Clause& each : family.literals) orbits.back().push_back(variable_of(each[level]));
    }
  return orbits;
}

void Twins::restore(compiled::Columns& columns, std::size_t number) const {
  if (columns.variables != ranks_.size()) throw std::invalid_argument("a column is missing");
  compiled::Columns drawn = columns;
  for (const std::vector<Variable>& orbit : orbits())
    for (const Variable variable : orbit) std::ranges::fill(columns[variable], 0);
  for (const Family& family : families_) restore(family, drawn, columns, number);
}

// Goes the way of the sweep again, and notes which twin each sorted place stands for.
void Twins::restore(const Family& family, compiled::Columns& drawn, compiled::Columns& restored,
                    std::size_t number) const {
  const std::uint32_t twins = family.factors.size();
  struct Reading {
    std::uint32_t rank, place, level;
    auto operator<=>(const Reading&) const = default;
  };
  std::vector<Reading> readings;
  for (std::uint32_t place = 0; place < twins; place++)
    for (std::uint32_t level = 0; const Literal literal : family.literals[place])
      readings.push_back({ranks_[variable_of(literal)], place, level++});
  std::ranges::sort(readings);
  std::vector<Moves> moves;
  for (Track track(family.bdd); const Literal literal : family.literals[0])
    moves.push_back(track.advance(literal));

  using Held = std::pair<std::uint32_t, std::uint32_t>;  // A state, and the twin that is in it.
  std::vector<Held> held(number * twins), sorted;
  for (std::size_t index = 0; index < held.size(); index++) held[index].second = index % twins;
  std::vector<std::uint32_t> levels(twins), peers;
  for (std::size_t next = 0; next < readings.size(); next++) {
    interruption_point();
    const auto [rank, place, level] = readings[next];
    levels[place]++;
    peers.clear();
    if (next + 1 == readings.size() || readings[next + 1].rank != rank)
      for (std::uint32_t each = 0; each < twins; each++)
        if (levels[each] == level + 1) peers.push_back(each);

    const auto column = drawn[variable_of(family.literals[place][level])];
    for (std::size_t sample = 0; sample < number; sample++) {
      Held* const own = &held[sample * twins];
      auto& [state, twin] = own[place];
      const std::uint64_t value = column[sample / 64] >> sample % 64 & 1;
      restored[variable_of(family.literals[twin][level])][sample / 64] |= value << sample % 64;
      state = moves[level].at(state)[value];
      sorted.clear();
      for (const std::uint32_t each : peers) sorted.push_back(own[each]);
      std::ranges::sort(sorted);
      for (std::size_t index = 0; index < peers.size(); index++) own[peers[index]] = sorted[index];
    }
  }
}

}  // namespace ienerve::bdd
