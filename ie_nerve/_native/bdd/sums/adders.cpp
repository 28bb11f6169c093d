// The adders make a sum of inputs equal to one of terminals. The top becomes a BDD over those. If
// that says just that their sum lies between two bounds, the block says the same of the inputs'.
// The bounds are guessed from the BDD, and one comparison of BDDs then proves them.
#include "bdd/sums/adders.hpp"

#include <algorithm>

#include "bdd/manager.hpp"
#include "bdd/sums/adder_network.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::size_t kMostNodes = 50'000, kMostGuessedWeights = 64;
constexpr std::int64_t kLargestGuess = std::int64_t{1} << 52;  // So no sum of them passes 62 bits.
constexpr Literal kNoLiteral = ~0u;

class AdderProof : AdderNetwork {
 public:
  AdderProof(const Netlist& netlist, AdderNetwork network, Budget& budget)
      : AdderNetwork(std::move(network)),
        netlist_(netlist),
        budget_(budget),
        manager_(terminals.size()) {
    manager_.budget = &budget;
    manager_.node_limit = kMostNodes;
    // The heaviest go first, and the operands of a missing sum beside it.
    std::map<Variable, std::int64_t> ranks;
    for (const auto& [wire, coefficient] : wires.coefficients) ranks[wire] = std::abs(coefficient);
    for (const auto& [sum, operands] : missing_sums)
      for (const Variable each : operands) ranks[each] = std::max(ranks[each], ranks[sum]);
    std::ranges::stable_sort(terminals, std::greater<>(), [&](Variable e) { return ranks[e]; });
  }

  // Throws as the manager does.
  std::optional<Sum> run() {
    for (Variable level = 0; level < terminals.size(); level++)
      values_[terminals[level]] = manager_.of_literal(positive(level));
    Edge possible = known_of_terminals();
    for (const std::uint32_t index : top) {
      const Netlist::Rule& rule = netlist_.rules[index];
      values_[variable_of(rule.head)] = all_of(rule.clauses, rule.head) ^ !is_negative(rule.head);
    }
    Edge models = manager_.bdd_and(possible, all_of(constraints, kNoLiteral));
    if (!guess_direct_weights(models)) return std::nullopt;
    possible = manager_.bdd_and(possible, in_range());
    if ((models = manager_.bdd_and(models, possible)) == kFalse) return std::nullopt;
    const std::int64_t least = extreme(models, -1), most = extreme(models, 1);
    if (models != manager_.bdd_and(possible, between(wires, least, most))) return std::nullopt;

    Sum sum{{}, {}, least - inputs.extreme(-1), most - inputs.extreme(-1)};
    for (const auto& [variable, coefficient] : inputs.coefficients) {
      if (!coefficient) continue;
      sum.literals.push_back(positive(variable) + (coefficient < 0));
      sum.coefficients.push_back(std::abs(coefficient));
    }
    return sum;
  }

 private:
  Edge known_of_terminals() {
    Edge known = kTrue;
    for (const Side& zero : zeros) known = manager_.bdd_and(known, between(zero, 0, 0));
    for (const auto& [sum, operands] : missing_sums) {
      if (!std::ranges::all_of(operands, [&](Variable each) { return values_.contains(each); }))
        continue;
      Edge is_even = complement(values_[sum]);
      for (const Variable each : operands)
        is_even =
            manager_.ite(positive(manager_.variable(values_[each])), complement(is_even), is_even);
      known = manager_.bdd_and(known, is_even);
    }
    return known;
  }

  Edge value_of(Literal literal) const {
    return values_.at(variable_of(literal)) ^ is_negative(literal);
  }

  Edge all_of(std::span<const std::uint32_t> clauses, Literal ignored) {
    Edge all = kTrue;
    for (const std::uint32_t index : clauses) {
      Edge some = kFalse;
      for (const Literal each : netlist_.clauses[index])
        if (each != ignored) some = manager_.bdd_or(some, value_of(each));
      all = manager_.bdd_and(all, some);
    }
    return all;
  }

  // Where a side over terminals lies between two bounds.
  Edge between(const Side& side, std::int64_t least, std::int64_t most) {
    struct Term {
      Variable level;
      std::int64_t coefficient, lowest, highest;  // The last two of all terms from this one on.
    };
    std::vector<Term> terms{{0, 0, 0, 0}};
    for (Variable level = terminals.size(); level--;)
      if (const auto own = side.coefficients.find(terminals[level]); own != side.coefficients.end())
        terms.push_back({level, own->second,
                         terms.back().lowest + std::min<std::int64_t>(own->second, 0),
                         terms.back().highest + std::max<std::int64_t>(own->second, 0)});
    std::map<std::pair<std::size_t, std::int64_t>, Edge> known;
    const auto from = [&](auto& self, std::size_t place, std::int64_t sum) -> Edge {
      const Term& term = terms[place];
      if (sum + term.lowest > most || sum + term.highest < least) return kFalse;
      if (sum + term.lowest >= least && sum + term.highest <= most) return kTrue;
      const auto [found, is_new] = known.try_emplace({place, sum});
      if (!is_new) return found->second;
      if (known.size() > kMostNodes) throw NodeLimit();
      budget_.spend(150);
      const Edge low = self(self, place - 1, sum),
                 high = self(self, place - 1, sum + term.coefficient);
      return found->second = manager_.ite(positive(term.level), high, low);
    };
    return from(from, terms.size() - 1, side.constant);
  }

  // The most that the terminals' side can be in a model, or with a sign of -1 the least.
  std::int64_t extreme(Edge models, int sign) {
    std::vector<std::int64_t> weights, gains(terminals.size() + 1);
    for (const Variable each : terminals) {
      const auto own = wires.coefficients.find(each);
      weights.push_back(own == wires.coefficients.end() ? 0 : sign * own->second);
    }
    for (std::size_t level = weights.size(); level--;)
      gains[level] = gains[level + 1] + std::max<std::int64_t>(0, weights[level]);
    std::map<Edge, std::int64_t> known;
    const auto from = [&](auto& self, Edge edge, std::size_t level) -> std::int64_t {
      if (edge == kTrue) return gains[level];
      const std::size_t own = manager_.level(edge);
      const auto [best, is_new] = known.try_emplace(edge, INT64_MIN);
      for (const bool value : {false, true})
        if (const Edge child = value ? manager_.high(edge) : manager_.low(edge);
            is_new && child != kFalse)
          best->second = std::max(best->second, value * weights[own] + self(self, child, own + 1));
      budget_.spend(100);
      return gains[level] - gains[own] + best->second;
    };
    return wires.constant + sign * from(from, models, 0);
  }

  Edge in_range() { return between(wires, inputs.extreme(-1), inputs.extreme(1)); }

  // The inputs that the top reads are among the terminals. One may also be part of the total
  // without passing an adder. Its weight is by how much it lowers the most that the rest can be.
  bool guess_direct_weights(Edge models) {
    Clause direct;
    for (const Variable each : terminals)
      if (!missing_sums.contains(each) && netlist_.origins[each] == Origin::input)
        direct.push_back(positive(each));
    if (direct.size() > kMostGuessedWeights) return false;
    for (const Literal each : direct)
      if (const auto own = wires.coefficients.extract(variable_of(each)))
        inputs.add(each, -own.mapped());
    Edge base = models = manager_.bdd_and(models, in_range());
    if (models == kFalse) return false;
    for (Literal& each : direct) {  // They become the values that leave the most room.
      const Edge with = manager_.bdd_and(base, value_of(each));
      const Edge without = manager_.bdd_and(base, value_of(negation(each)));
      if (with == kFalse || (without != kFalse && extreme(without, 1) >= extreme(with, 1)))
        each = negation(each);
      base = is_negative(each) ? without : with;
    }
    std::vector<std::int64_t> weights;
    for (const Literal flipped : direct) {
      Edge other = models;
      for (const Literal each : direct)
        other = manager_.bdd_and(other, value_of(each ^ (each == flipped)));
      weights.push_back(other == kFalse ? 0 : extreme(base, 1) - extreme(other, 1));
      if (std::abs(weights.back()) > kLargestGuess) return false;
    }
    for (std::size_t place = 0; place < direct.size(); place++)
      for (Side* side : {&inputs, &wires})
        if (weights[place]) side->add(negation(direct[place]), weights[place]);
    return true;
  }

  const Netlist& netlist_;
  Budget& budget_;
  Manager manager_;  // Its levels are the terminals.
  std::map<Variable, Edge> values_;
};

}  // namespace

std::optional<Sum> sum_of_adders(const Netlist& netlist, const Part& part, Budget& budget) try {
  std::optional<AdderNetwork> network = find_adder_network(netlist, part, budget);
  return network ? AdderProof(netlist, std::move(*network), budget).run() : std::nullopt;
} catch (const NodeLimit&) {
  return std::nullopt;
} catch (const OutOfWork&) {
  return std::nullopt;
}

}  // namespace ienerve::bdd
