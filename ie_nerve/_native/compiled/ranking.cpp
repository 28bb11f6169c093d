// One pass up finds each node's least cost. A walk from the root that takes the cheapest term of
// every gate then gives the best model. Any other model leaves that walk at some gates, by
// *sidetracks*, and costs no less than it does without the last of them. So each model that is
// found offers its successors, which have one later sidetrack more, and the cheapest offer is next.
#include "compiled/ranking.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <optional>
#include <set>

#include "compiled/costs.hpp"

namespace ienerve::compiled {
namespace {

// The cheapest term of each node. The exact costs are only worked out below a near tie.
class Cheapest {
 public:
  Cheapest(const Circuit& circuit, const Costs& costs)
      : circuit_(circuit),
        costs_(costs),
        least_(circuit.end()),
        literals_(circuit.leaves.of_free(0)) {
    std::iota(literals_.begin(), literals_.end(), 0);
    for (Node leaf = kTrue + 1; leaf < literals_.size(); leaf++)
      least_[leaf] = costs.logarithm(circuit.leaves.literal(leaf));
    Steps steps;
    for (Node gate = circuit.leaves.end(); gate < circuit.end(); gate++, steps.next()) {
      least_[gate] = INT64_MAX;
      for (const Term term : circuit.terms(gate))
        least_[gate] = std::min(least_[gate], least(term));
    }
  }

  // As sums of logarithms.
  std::int64_t least(Node node) const { return least_[node]; }
  std::int64_t least(Term term) const {
    std::int64_t sum = 0;
    for (const Node factor : term) sum += least_[factor];
    return sum;
  }

  // A free variable is a choice between its literals.
  template <class Visit>
  void for_each_term(Node node, Visit visit) const {
    if (circuit_.is_gate(node)) {
      for (const Term term : circuit_.terms(node)) visit(term);
      return;
    }
    const Variable variable = circuit_.leaves.free_variable(node);
    for (const Literal literal : {negative(variable), positive(variable)})
      visit(Term(&literals_[circuit_.leaves.of_literal(literal)], 1));
  }

  Term term_of(Node node) {
    std::vector<Term> near = near_ties(node);
    if (near.size() > 1) settle(std::span(&node, 1));
    return near.size() > 1 ? settled_[places_[node]].term : near[0];
  }

  // The least cost of the term, exactly.
  Powers powers_of(Term term) {
    settle(term);
    return product(term);
  }

  std::size_t bytes() const { return bytes_ + 8 * least_.size() + 4 * places_.size(); }

 private:
  struct Settled {
    Term term;
    Powers powers;
  };
  static constexpr std::uint32_t kOpen = ~0u;

  std::vector<Term> near_ties(Node node) const {
    std::vector<Term> near;
    for_each_term(node, [&](Term term) {
      const bool is_known = !costs_.error() && !near.empty();
      if (!is_known && least(term) <= least_[node] + 2 * costs_.error()) near.push_back(term);
    });
    return near;
  }

  bool is_open(Node node) const {
    return !circuit_.leaves.is_literal(node) && places_[node] == kOpen;
  }

  Powers product(Term term) const {
    Powers powers;
    for (const Node factor : term)
      if (!circuit_.leaves.is_literal(factor)) {
        const Powers& own = settled_[places_[factor]].powers;
        powers.insert(powers.end(), own.begin(), own.end());
      } else if (const auto cost = costs_.number_of(circuit_.leaves.literal(factor));
                 cost != Costs::kFree) {
        powers.emplace_back(cost, 1);
      }
    collect(powers);
    return powers;
  }

  void settle(Term nodes) {
    places_.resize(circuit_.end(), kOpen);
    std::vector<Node> waiting(nodes.begin(), nodes.end());
    for (; !waiting.empty(); steps_.next()) {
      const Node node = waiting.back();
      if (!is_open(node)) {
        waiting.pop_back();
        continue;
      }
      const std::vector<Term> near = near_ties(node);
      for (const Term term : near)
        for (const Node factor : term)
          if (is_open(factor)) waiting.push_back(factor);
      if (waiting.back() != node) continue;
      Settled best{near[0], product(near[0])};
      for (const Term term : std::span(near).subspan(1))
        if (Powers own = product(term); costs_.is_less(own, best.powers))
          best = {term, std::move(own)};
      best.powers.shrink_to_fit();
      bytes_ += sizeof best + 16 + 8 * best.powers.size();
      places_[node] = settled_.size();
      settled_.push_back(std::move(best));
    }
  }

  const Circuit& circuit_;
  const Costs& costs_;
  std::vector<std::int64_t> least_;
  std::vector<Node> literals_;  // Each leaf, as a term of its own.
  std::vector<std::uint32_t> places_;
  std::deque<Settled> settled_;
  std::size_t bytes_ = 0;
  Steps steps_;
};

class Ranker {
 public:
  Ranker(const Circuit& circuit, const Costs& costs, std::size_t number)
      : circuit_(circuit), costs_(costs), number_(number), cheapest_(circuit, costs) {}

  Ranking run(Control& control) {
    Ranking ranking;
    offers_.insert(Offer{});
    while (!offers_.empty() && found_.size() < number_ && !control.should_stop()) {
      walk(offers_.extract(offers_.begin()).value());
      auto [above, below] = costs_.value(found_.back().excess);
      bytes_ += 160 + 8 * (above.magnitude().size() + below.magnitude().size());
      ranking.ratios.emplace_back(std::move(below), std::move(above));
      const std::size_t rest = cheapest_.bytes() + 16 * bits_.size() + 160 * offers_.size();
      control.check_room(bytes_ + rest);
    }
    const Variable variables = circuit_.leaves.variables;
    ranking.columns = Columns(variables, found_.size());
    for (std::size_t at = 0; at < bits_.size(); at++)
      ranking.columns[at % variables][at / variables] = bits_[at];
    return ranking;
  }

 private:
  static constexpr std::size_t kNone = ~std::size_t{0};

  // A model that has been found, and its successor. Gates are counted as the walk meets them.
  struct Sidetrack {
    std::size_t model = kNone, position = 0;
    Node node = kFalse;
    Term term;
  };
  struct Found {
    Sidetrack last;
    Powers excess;  // Its cost over that of the first.
  };
  struct Offer {
    Sidetrack last;
    std::int64_t logarithm = 0;  // Of three sums, each with its error.
    mutable std::optional<Powers> excess;
  };
  struct IsCheaper {
    Ranker* ranker;
    bool operator()(const Offer& left, const Offer& right) const {
      const std::int64_t error = ranker->costs_.error(), gap = left.logarithm - right.logarithm;
      if (!error || std::abs(gap) > 6 * error) return gap < 0;
      return ranker->costs_.is_less(ranker->excess_of(left), ranker->excess_of(right));
    }
  };

  const Powers& excess_of(const Offer& offer) {
    if (!offer.excess) {
      const auto& [model, position, node, term] = offer.last;
      const Powers saved = quotient(cheapest_.powers_of({&node, 1}), cheapest_.powers_of(term));
      offer.excess = quotient(found_[model].excess, saved);
    }
    return *offer.excess;
  }

  void walk(const Offer& offer) {
    const Leaves leaves = circuit_.leaves;
    std::vector<Sidetrack> ahead, passed;
    for (Sidetrack each = offer.last; each.model != kNone; each = found_[each.model].last)
      ahead.push_back(each);
    const std::size_t model = found_.size(), start = model / 64 * leaves.variables;
    bits_.resize(start + leaves.variables);

    Powers powers;
    std::int64_t logarithm = 0;
    std::vector<Node> waiting;
    if (circuit_.root != kTrue) waiting.push_back(circuit_.root);
    for (std::size_t position = 0; !waiting.empty();) {
      const Node node = waiting.back();
      waiting.pop_back();
      if (leaves.is_literal(node)) {
        const Literal literal = leaves.literal(node);
        bits_[start + variable_of(literal)] |= Lanes{!is_negative(literal)} << model % 64;
        logarithm += costs_.logarithm(literal);
        if (costs_.number_of(literal) != Costs::kFree)
          powers.emplace_back(costs_.number_of(literal), 1);
        continue;
      }
      Term term;
      if (circuit_.is_gate(node) && circuit_.terms(node).is_single()) {
        term = *circuit_.terms(node);
      } else if (++position; !ahead.empty() && ahead.back().position == position) {
        term = ahead.back().term;
        ahead.pop_back();
      } else {
        term = cheapest_.term_of(node);
        if (ahead.empty()) passed.push_back({model, position, node, term});
      }
      waiting.insert(waiting.end(), term.begin(), term.end());
    }
    collect(powers);
    if (!model) first_ = powers;
    found_.push_back({offer.last, quotient(std::move(powers), first_)});
    bytes_ += 8 * found_.back().excess.capacity();
    if (found_.size() < number_)
      for (const Sidetrack& each : passed) offer_others(each, logarithm);
  }

  // Only so many offers are kept as models are still wanted.
  void offer_others(const Sidetrack& taken, std::int64_t logarithm) {
    cheapest_.for_each_term(taken.node, [&](Term term) {
      if (term.data() == taken.term.data()) return;
      Offer offer{taken, logarithm - cheapest_.least(taken.node) + cheapest_.least(term), {}};
      offer.last.term = term;
      if (offers_.size() == number_ - found_.size()) {
        if (!offers_.key_comp()(offer, *offers_.rbegin())) return;
        offers_.erase(std::prev(offers_.end()));
      }
      offers_.insert(std::move(offer));
    });
  }

  const Circuit& circuit_;
  const Costs& costs_;
  const std::size_t number_;
  Cheapest cheapest_;
  std::deque<Found> found_;
  std::multiset<Offer, IsCheaper> offers_{IsCheaper{this}};
  Powers first_;
  std::vector<Lanes> bits_;  // A word for each variable, for one 64 models after the other.
  std::size_t bytes_ = 0;
};

}  // namespace

Ranking heaviest_models(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
                        std::size_t number, Control& control) {
  if (circuit.root == kFalse) number = 0;
  control.check_room(circuit.bytes() + 12 * std::size_t{circuit.end()});
  const Costs costs(circuit.leaves.variables, weights);
  return Ranker(circuit, costs, number).run(control);
}

}  // namespace ienerve::compiled
