#include "bdd/twins.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "bdd/weigh.hpp"
#include "common/jagged.hpp"

namespace ienerve::bdd {
namespace {

// Tells which factors may be twins.
class Roles {
 public:
  Roles(const Factors& factors, const Problem& problem)
      : factors_(factors), problem_(problem), holders_(problem.shown(), [&](auto emit) {
          for (std::uint32_t index = 0; index < factors.size(); index++)
            for (const Literal each : factors[index]->literals)
              emit(variable_of(each), 2 * index + is_negative(each));
        }) {}

  static bool is_shared(std::uint32_t role) { return role % 2; }

  // Equal for two literals that can change places, or are the same. With `crossing`, that includes
  // those which other factors hold, if all of them are symmetric.
  std::uint32_t of(std::uint32_t factor, Literal literal, bool crossing) {
    others_.clear();
    for (const std::uint32_t holder : holders_[variable_of(literal)]) {
      if (holder / 2 == factor) continue;
      if (!crossing || !factors_[holder / 2]->symmetric || others_.size() == kMostCrossing)
        return 2 * literal + 1;
      others_.push_back(holder ^ is_negative(literal));
    }
    return 2 * roles_.try_emplace(others_, roles_.size()).first->second;
  }

  // Two or more factors each, with their literals by level. `arrange` puts a factor's in order.
  template <class Arrange>
  std::vector<Twins::Family> families(bool crossing, Likeness likeness, Arrange arrange) {
    std::vector<Twins::Family> found;
    std::map<Clause, std::size_t> by_shape;
    for (std::uint32_t index = 0; index < factors_.size(); index++) {
      const Bdd& bdd = *factors_[index];
      const Clause literals = arrange(index);
      Clause shape;
      for (const Literal each : literals) shape.push_back(of(index, each, crossing));
      if (std::ranges::all_of(shape, is_shared)) continue;
      const bool may_differ = likeness == Likeness::any_start && bdd.symmetric;
      shape.insert(shape.end(), {may_differ ? 0 : std::uint32_t(bdd.nodes.size()),
                                 may_differ ? 0 : bdd.root, bdd.symmetric});
      const auto [place, is_new] = by_shape.try_emplace(std::move(shape), found.size());
      if (is_new) found.emplace_back();
      Twins::Family& family = found[place->second];
      const auto weigh_alike = [&](Literal one, Literal other) {
        return one == other ||
               (weight_of(problem_, one) == weight_of(problem_, other) &&
                weight_of(problem_, negation(one)) == weight_of(problem_, negation(other)));
      };
      if (!is_new && ((!may_differ && bdd.nodes != factors_[family.factors[0]]->nodes) ||
                      !std::ranges::equal(literals, family.literals[0], weigh_alike)))
        continue;
      family.factors.push_back(index);
      family.literals.push_back(literals);
    }
    std::erase_if(found, [](const Twins::Family& each) { return each.factors.size() < 2; });
    return found;
  }

  std::span<const std::uint32_t> holders(Literal literal) const {
    return holders_[variable_of(literal)];
  }

 private:
  static constexpr std::size_t kMostCrossing = 8;  // More would make a hub quadratic.

  const Factors& factors_;
  const Problem& problem_;
  const Jagged<std::uint32_t> holders_;  // By variable: twice each factor, plus 1 if it negates.
  std::map<Clause, std::uint32_t> roles_;
  Clause others_;
};

// Equal nodes of the members become one state.
void make_automaton(Twins::Family& family, const Factors& factors) {
  const Clause& literals = family.literals[0];
  auto merged = std::make_shared<Bdd>(*factors[family.factors[0]]);
  std::vector<std::uint32_t> roots{merged->root};
  std::map<std::array<std::uint32_t, 3>, std::uint32_t> known;
  for (const std::uint32_t factor : family.factors) {
    const Bdd &bdd = *factors[factor], &first = *factors[family.factors[0]];
    std::uint32_t root = first.root;
    if (bdd.root != first.root || bdd.nodes != first.nodes) {
      for (std::uint32_t index = known.size() + 2; index < merged->nodes.size(); index++) {
        const auto [level, low, high] = merged->nodes[index];
        known[{level, low, high}] = index;
      }
      std::vector<std::uint32_t> images{Bdd::kNever, Bdd::kAlways};
      for (const auto& [level, low, high] : std::span(bdd.nodes).subspan(2)) {
        const auto [place, is_new] = known.try_emplace({level, images[low], images[high]});
        if (is_new) place->second = merged->add(level, images[low], images[high]);
        images.push_back(place->second);
      }
      root = images[bdd.root];
      interruption_point();
    }
    family.starts.push_back(std::ranges::find(roots, root) - roots.begin());
    if (family.starts.back() == roots.size()) roots.push_back(root);
  }
  for (Track track(merged, roots); family.moves.size() < literals.size();)
    family.moves.push_back(track.advance());
}

// The natural logarithm of the ways to put its members into states, if their order is ignored.
double log_combinations(const Twins::Family& family) {
  double ways = 0;
  for (std::size_t member = 1; member <= family.factors.size(); member++)
    ways += std::log((family.states() - 1.0 + member) / member);
  return ways;
}

}  // namespace

std::size_t Twins::Family::states() const {
  return std::ranges::max_element(moves, {}, &Moves::size)->size();
}

std::vector<Variable> order_across_twins(const Factors& factors, const Problem& problem,
                                         Likeness likeness) {
  Roles roles(factors, problem);
  // The crossing factors with the fewest nodes leave the fewest choices, and so go first.
  const auto by_role = [&](std::uint32_t index) {
    std::vector<std::tuple<std::size_t, std::uint32_t, Literal>> ranked;
    for (const Literal each : factors[index]->literals) {
      std::size_t nodes = 0;
      for (const std::uint32_t holder : roles.holders(each) | std::views::take(8))
        if (holder / 2 != index) nodes += factors[holder / 2]->nodes.size();
      ranked.emplace_back(nodes, roles.of(index, each, true), each);
    }
    if (factors[index]->symmetric) std::ranges::sort(ranked);
    Clause literals;
    for (const auto& each : ranked) literals.push_back(std::get<2>(each));
    return literals;
  };
  std::vector<Variable> best;
  double least = INFINITY;
  for (Twins::Family& family : roles.families(true, likeness, by_role)) {
    std::vector<Variable> order;
    bool is_crossed = false;
    for (std::size_t level = 0; level < family.literals[0].size(); level++) {
      const bool is_shared = family.literals[0][level] == family.literals[1][level];
      is_crossed |= !is_shared && roles.holders(family.literals[0][level]).size() > 1;
      for (const Clause& each :
           std::span(family.literals).first(is_shared ? 1 : family.literals.size()))
        order.push_back(variable_of(each[level]));
    }
    if (!is_crossed || order.size() < best.size()) continue;
    make_automaton(family, factors);
    if (order.size() == best.size() && log_combinations(family) >= least) continue;
    best = std::move(order);
    least = log_combinations(family);
  }
  return best;
}

Twins::Twins(const Factors& factors, std::span<const Variable> order, const Problem& problem,
             Likeness likeness)
    : ranks_(problem.shown()) {
  for (std::size_t rank = 0; rank < order.size(); rank++) ranks_[order[rank]] = rank;
  Roles roles(factors, problem);
  const auto along_order = [&](std::uint32_t index) {
    return factors[index]->literals_along(ranks_);
  };
  // No variable is exchanged by two families, as it would be by rows and by columns. Of those, the
  // one that is read side by side has the longer stretch of the order for each member.
  std::vector<bool> is_moved(ranks_.size()), is_member(factors.size());
  for (const bool crossing : {false, true}) {
    std::vector<Family> found = roles.families(crossing, likeness, along_order);
    std::ranges::stable_sort(found, std::greater<>(), [&](const Family& each) {
      const Clause& own = each.literals[0];
      return ranks_[variable_of(own.back())] - ranks_[variable_of(own.front())];
    });
    for (Family& family : found) {
      Clause moved;
      for (const Clause& each : family.literals)
        for (std::size_t level = 0; level < each.size(); level++)
          if (family.literals[0][level] != family.literals[1][level]) moved.push_back(each[level]);
      if (std::ranges::any_of(moved, [&](Literal e) -> bool { return is_moved[variable_of(e)]; }) ||
          std::ranges::any_of(family.factors, [&](auto each) -> bool { return is_member[each]; }))
        continue;
      for (const Literal each : moved) is_moved[variable_of(each)] = true;
      for (const std::uint32_t each : family.factors) is_member[each] = true;
      make_automaton(family, factors);
      families_.push_back(std::move(family));
    }
  }
}

std::vector<Clause> Twins::orbits() const {
  std::vector<Clause> orbits;
  for (const Family& family : families_)
    for (std::size_t level = 0; level < family.literals[0].size(); level++) {
      if (family.literals[0][level] == family.literals[1][level]) continue;
      orbits.emplace_back();
      for (const Clause& each : family.literals) orbits.back().push_back(each[level]);
    }
  return orbits;
}

void Twins::restore(compiled::Columns& columns, std::size_t number) const {
  if (columns.variables != ranks_.size()) throw std::invalid_argument("a column is missing");
  compiled::Columns drawn = columns;
  for (const Clause& orbit : orbits())
    for (const Literal literal : orbit) std::ranges::fill(columns[variable_of(literal)], 0);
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

  using Held = std::pair<std::uint32_t, std::uint32_t>;  // A state, and the twin that is in it.
  std::vector<Held> held(number * twins), sorted;
  for (std::size_t index = 0; index < held.size(); index++)
    held[index] = {family.starts[index % twins], index % twins};
  std::vector<std::uint32_t> levels(twins), peers;
  for (std::size_t next = 0; next < readings.size(); next++) {
    interruption_point();
    const auto [rank, place, level] = readings[next];
    levels[place]++;
    peers.clear();
    if (next + 1 == readings.size() || readings[next + 1].rank != rank)
      for (std::uint32_t each = 0; each < twins; each++)
        if (levels[each] == level + 1) peers.push_back(each);

    const Literal read = family.literals[place][level];
    const auto column = drawn[variable_of(read)];
    for (std::size_t sample = 0; sample < number; sample++) {
      Held* const own = &held[sample * twins];
      auto& [state, twin] = own[place];
      const bool holds = (column[sample / 64] >> sample % 64 & 1) != is_negative(read);
      const Literal meant = family.literals[twin][level];
      if (family.literals[0][level] != family.literals[1][level] && holds != is_negative(meant))
        restored[variable_of(meant)][sample / 64] |= std::uint64_t{1} << sample % 64;
      state = family.moves[level].at(state)[holds];
      sorted.clear();
      for (const std::uint32_t each : peers) sorted.push_back(own[each]);
      std::ranges::sort(sorted);
      for (std::size_t index = 0; index < peers.size(); index++) own[peers[index]] = sorted[index];
    }
  }
}

}  // namespace ienerve::bdd
