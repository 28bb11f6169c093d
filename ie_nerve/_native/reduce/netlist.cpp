#include "reduce/netlist.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

#include "reduce/gates.hpp"
#include "reduce/input_order.hpp"
#include "reduce/reconstruction.hpp"

namespace ienerve {
namespace {

constexpr Literal kWithdrawn = ~0u;
// The clauses are asked for the inputs if the numbering leads to a circuit with at least this share
// of gates, and at most so many variables.
constexpr double kLeastGates = 0.5;
constexpr Variable kMostOriented = 20'000;

// Of a gate that is looked for in its context: at once, and as a last resort.
constexpr std::size_t kAdderOperands = 3, kMostOperands = 8;

// Works outward from the known variables. A clause is ready for its last unknown variable.
class NetlistFinder {
 public:
  NetlistFinder(const Problem& problem, std::span<const Variable> pinned, Budget& budget)
      : budget_(budget),
        shown_(problem.variables - problem.hidden),
        gates_(problem.variables),
        known_(problem.variables),
        queued_(problem.variables),
        pinned_(problem.variables),
        in_tree_(problem.variables),
        linked_(2 * problem.variables),
        barred_(2 * problem.variables),
        live_(2 * problem.variables),
        ready_(2 * problem.variables) {
    netlist_.clauses = unpack(problem.clauses);
    netlist_.origins.assign(problem.variables, Origin::quantified);
    for (const Variable variable : pinned) pinned_[variable] = true;
    for (Variable variable = 0; variable < problem.weights.size(); variable++) {
      const auto& weights = problem.weights[variable];
      if (!weights.first.is_one() || !weights.second.is_one()) pinned_[variable] = true;
    }
    occurrences_ = {live_.size(), [&](auto emit) {
                      for (std::uint32_t index = 0; index < clauses().size(); index++)
                        for (const Literal literal : clauses()[index]) emit(literal, index);
                    }};
    for (Literal literal = 0; literal < live_.size(); literal++)
      live_[literal] = occurrences_[literal].size();
    for (const Clause& clause : clauses()) unknown_in_.push_back(clause.size());
    settled_.resize(clauses().size());
    netlist_.is_claim.resize(clauses().size());
    budget.spend(50 * problem.clauses.size());
  }

  // Inputs are guessed in the given order. Without one, they are guessed by their numbers.
  std::optional<Netlist> read(GateSearch gate_search, std::span<const Variable> likely_inputs) {
    const Variable variables = known_.size();
    if (gate_search == GateSearch::none) {
      for (Variable variable = 0; variable < variables; variable++)
        if (variable < shown_ || pinned_[variable]) netlist_.origins[variable] = Origin::input;
    } else {
      gate_search == GateSearch::trusting ? set_claims_aside() : drop_pure_hidden();
      choose_directions();
      for (std::uint32_t index = 0; index < clauses().size(); index++)
        if (!settled_[index] && unknown_in_[index] == 1) make_ready(index);
      guess_inputs(likely_inputs);
      definable_ = variables;
      for (Variable variable = shown_; variable < variables; variable++)
        pinned_[variable] ? learn(variable, Origin::input) : offer(variable);
      follow();
      turn_tops_around();
    }
    if (budget_.exhausted()) return std::nullopt;
    for (std::uint32_t index = 0; index < clauses().size(); index++)
      if (!settled_[index] || netlist_.is_claim[index]) netlist_.constraints.push_back(index);
    return std::move(netlist_);
  }

 private:
  const std::vector<Clause>& clauses() const { return netlist_.clauses; }

  // Outputs that nothing uses would else be read backwards, as inputs of their own inputs.
  void drop_pure_hidden() {
    std::vector<Literal> absent;
    for (Literal literal = positive(shown_); literal < live_.size(); literal++)
      if (!live_[literal]) absent.push_back(literal);
    while (!absent.empty()) {
      const Literal pure = negation(absent.back());
      absent.pop_back();
      if (pinned_[variable_of(pure)]) continue;
      for (const std::uint32_t index : occurrences_[pure]) {
        if (settled_[index]) continue;
        settled_[index] = true;
        for (const Literal each : clauses()[index])
          if (!--live_[each] && variable_of(each) >= shown_) absent.push_back(each);
      }
    }
  }

  // Beside "a and x imply b", some encodings of decision diagrams state that b implies a.
  void set_claims_aside() {
    std::vector<std::pair<Literal, Literal>> converses;
    for (Clause clause : clauses()) {
      std::ranges::sort(clause);
      if (clause.size() == 3 && variable_of(clause[0]) < shown_ && variable_of(clause[1]) >= shown_)
        converses.emplace_back(negation(clause[1]), negation(clause[2]));
    }
    std::ranges::sort(converses);
    budget_.spend(100 * clauses().size());
    for (std::uint32_t index = 0; index < clauses().size(); index++) {
      const Clause& clause = clauses()[index];
      const std::pair ends{std::ranges::min(clause), std::ranges::max(clause)};
      if (clause.size() != 2 || !std::ranges::binary_search(converses, ends)) continue;
      settled_[index] = netlist_.is_claim[index] = true;
      for (const Literal each : clause) live_[each]--;
    }
  }

  // An encoded decision diagram can be read from its root or from its leaves. Only from the leaves
  // is each function as simple as a node, and that shows: no head has more than two clauses,
  // and the clauses of the leaves, which outnumber those of the root, are among them.
  void choose_directions() {
    std::vector<Literal> leader(live_.size());
    std::iota(leader.begin(), leader.end(), 0);
    const auto find = [&](Literal literal) {
      while (leader[literal] != literal) literal = leader[literal] = leader[leader[literal]];
      return literal;
    };
    Clause hidden;
    for (std::uint32_t index = 0; index < clauses().size(); index++) {
      if (settled_[index]) continue;
      hidden.clear();
      for (const Literal each : clauses()[index])
        if (variable_of(each) >= shown_) hidden.push_back(each);
      if (hidden.size() == 2) {
        leader[find(hidden[0])] = find(negation(hidden[1]));
        leader[find(hidden[1])] = find(negation(hidden[0]));
      } else if (hidden.size() > 2) {
        for (const Literal each : hidden) leader[find(each)] = find(negation(each));
      }
    }
    std::vector<std::pair<std::int64_t, std::int64_t>> faults(leader.size());
    for (Literal literal = positive(shown_); literal < leader.size(); literal++) {
      faults[find(literal)].first += std::max(live_[literal], 2u) - 2;
      faults[find(literal)].second -= live_[literal];
    }
    for (Literal literal = positive(shown_); literal < leader.size(); literal++) {
      barred_[literal] = faults[find(literal)] > faults[find(negation(literal))];
      in_tree_[variable_of(literal)] = find(literal) == find(negation(literal));
    }
  }

  // Those without any gate are inputs for certain. Among the others, programs number inputs first.
  void guess_inputs(std::span<const Variable> likely) {
    const Variable end = definable_ = shown_;
    const auto is_usable = [&](std::uint32_t index) {
      return variable_of(std::ranges::max(clauses()[index])) < end;
    };
    const bool by_number = likely.empty();
    for (Variable variable = 0; variable < end && !budget_.exhausted(); variable++)
      if (!known_[variable] &&
          (pinned_[variable] || (by_number && !find_gate(variable, is_usable))))
        learn(variable, Origin::input);
    std::vector<Variable> order(end);
    std::iota(order.begin(), order.end(), 0);
    if (!by_number) order.assign(likely.begin(), likely.end());
    for (auto next = order.begin(); next != order.end() && !budget_.exhausted(); next++) {
      follow();
      if (!known_[*next]) learn(*next, Origin::input);
    }
    follow();
  }

  void learn(Variable variable, Origin origin) {
    known_[variable] = true;
    netlist_.origins[variable] = origin;
    for (const Literal literal : {positive(variable), negative(variable)}) {
      budget_.spend(20 + 20 * occurrences_[literal].size());
      for (const std::uint32_t index : occurrences_[literal])
        if (--unknown_in_[index] == 1 && !settled_[index]) make_ready(index);
    }
  }

  std::ptrdiff_t hidden_in(std::uint32_t index) const {
    return std::ranges::count_if(clauses()[index],
                                 [&](Literal each) { return variable_of(each) >= shown_; });
  }
  bool is_link(std::uint32_t index) const { return hidden_in(index) == 2; }

  void make_ready(std::uint32_t index) {
    const Literal last = *std::ranges::find_if(
        clauses()[index], [&](Literal each) { return !known_[variable_of(each)]; });
    ready_[last]++;
    offer(variable_of(last));
    if (is_link(index) && !in_tree_[variable_of(last)]) chain_.push_back(last);
  }

  void offer(Variable variable) {
    if (variable >= definable_ || queued_[variable]) return;
    queued_[variable] = true;
    queue_.push_back(variable);
  }

  // Clauses with two hidden literals can be read from either end. They are followed at once, so
  // that the two readings do not meet in the middle. All else goes level by level, which keeps a
  // tree from being read downwards. The costly look for a gate comes last.
  void follow() {
    while (!budget_.exhausted() && !(queue_.empty() && chain_.empty() && stuck_.empty())) {
      budget_.spend(10);
      if (queue_.empty() && chain_.empty()) {
        const Variable variable = stuck_.front();
        stuck_.pop_front();
        if (!known_[variable]) define_by_gate(variable, true);
        continue;
      }
      if (!chain_.empty()) {
        const Literal head = chain_.back();
        chain_.pop_back();
        if (known_[variable_of(head)] || variable_of(head) >= definable_) continue;
        if (!define_by_gate(variable_of(head)) && !define_least_value(head))
          follow_links_back(head);
        continue;
      }
      const Variable variable = queue_.front();
      queue_.pop_front();
      queued_[variable] = false;
      if (!known_[variable] && !define_by_gate(variable) && !define_least_value(positive(variable)))
        define_least_value(negative(variable));
    }
  }

  // If one half of a tree is done first, the top of the other is read as a function of it. No rule
  // uses such a variable, so its rule and its constraints can change places.
  void turn_tops_around() {
    std::vector<bool> in_rule(clauses().size());
    for (const Netlist::Rule& rule : netlist_.rules)
      for (const std::uint32_t index : rule.clauses) in_rule[index] = true;
    for (std::size_t place = netlist_.rules.size(); place--;) {
      Netlist::Rule& rule = netlist_.rules[place];
      if (netlist_.origins[variable_of(rule.head)] != Origin::least_value ||
          !std::ranges::all_of(rule.clauses, [&](std::uint32_t each) { return is_link(each); }))
        continue;
      Netlist::Rule turned{negation(rule.head), {}};
      bool is_unused = true, gains = false;
      for (const std::uint32_t index : occurrences_[turned.head]) {
        is_unused &= !in_rule[index];
        if (settled_[index]) continue;
        turned.clauses.push_back(index);
        gains |= hidden_in(index) > 2;
      }
      if (!is_unused || !gains) continue;
      for (const std::uint32_t index : std::exchange(rule.clauses, {}))
        in_rule[index] = settled_[index] = false;
      for (const std::uint32_t index : turned.clauses) in_rule[index] = settled_[index] = true;
      rule.head = kWithdrawn;
      netlist_.rules.push_back(std::move(turned));
    }
    std::erase_if(netlist_.rules,
                  [](const Netlist::Rule& each) { return each.head == kWithdrawn; });
  }

  // Asks for the variables that a literal still waits for, to be read in the same direction.
  void follow_links_back(Literal head) {
    if (linked_[head]) return;
    linked_[head] = true;
    budget_.spend(20 * occurrences_[head].size());
    for (const std::uint32_t index : occurrences_[head])
      if (!settled_[index] && is_link(index))
        for (const Literal each : clauses()[index])
          if (each != head && !known_[variable_of(each)]) chain_.push_back(negation(each));
  }

  // Leaves the clauses that it looked at in `candidates_`, those of the positive literal first.
  template <class IsUsable>
  std::optional<preprocess::Gate> find_gate(Variable variable, IsUsable is_usable) {
    candidates_.clear();
    for (const Literal literal : {positive(variable), negative(variable)}) {
      positives_ = candidates_.size();
      budget_.spend(10 * occurrences_[literal].size());
      for (const std::uint32_t index : occurrences_[literal])
        if (!settled_[index] && is_usable(index)) candidates_.push_back(&clauses()[index]);
    }
    if (!positives_ || positives_ == candidates_.size()) return std::nullopt;
    return gates_.find(variable, candidates_, budget_);
  }

  // Clauses over its operands alone may have subsumed some of a gate's own, as they do in adders.
  // This follows `find_gate`.
  std::optional<preprocess::Gate> find_gate_in_context(Variable variable,
                                                       std::size_t most_operands) {
    constexpr std::size_t kMostOccurrences = 1000;
    const auto operands_of = [&](std::span<const Clause* const> some) {
      std::vector<Variable> found;
      for (const Clause* clause : some)
        for (const Literal each : *clause)
          if (variable_of(each) != variable && found.size() <= most_operands &&
              !std::ranges::count(found, variable_of(each)))
            found.push_back(variable_of(each));
      return found;
    };
    // Constraints on the variable may have further operands, but seldom in both polarities.
    std::vector<Variable> operands = operands_of(candidates_);
    for (const auto side :
         {std::span(candidates_).first(positives_), std::span(candidates_).subspan(positives_)})
      if (operands.size() > most_operands && !side.empty() && most_operands > kAdderOperands)
        operands = operands_of(side);
    if (operands.size() > most_operands) return std::nullopt;
    const auto is_operand = [&](Literal each) {
      return std::ranges::count(operands, variable_of(each)) > 0;
    };
    std::vector<const Clause*> all = candidates_;
    for (const Variable operand : operands)
      for (const Literal literal : {positive(operand), negative(operand)}) {
        if (occurrences_[literal].size() > kMostOccurrences) continue;
        budget_.spend(10 * occurrences_[literal].size());
        for (const std::uint32_t index : occurrences_[literal])
          if (const Clause& clause = clauses()[index]; clause[0] == literal &&
                                                       !netlist_.is_claim[index] &&
                                                       std::ranges::all_of(clause, is_operand))
            all.push_back(&clause);
      }
    if (all.size() == candidates_.size()) return std::nullopt;
    return gates_.find_by_refutation(variable, all, budget_);
  }

  bool define_by_gate(Variable variable, bool is_last_resort = false) {
    const std::uint32_t raising = ready_[positive(variable)], lowering = ready_[negative(variable)];
    const bool may_be_adder = raising + lowering >= 4 && raising + lowering < 8;
    if (!(raising && lowering) && !may_be_adder) return false;
    auto gate = find_gate(variable, [&](std::uint32_t each) { return unknown_in_[each] == 1; });
    if (!gate && (may_be_adder || is_last_resort))
      gate = find_gate_in_context(variable, is_last_resort ? kMostOperands : kAdderOperands);
    if (!gate && !is_last_resort && raising && lowering && raising + lowering > 2)
      stuck_.push_back(variable);
    if (!gate) return false;
    std::vector<std::uint32_t> sides[2];
    for (std::size_t place = 0; place < candidates_.size(); place++)
      if (gate->members[place])
        sides[place >= positives_].push_back(candidates_[place] - clauses().data());

    // The other side holds by itself if none of its clauses can fail along with one of this side.
    const bool side = sides[1].size() < sides[0].size();
    for (const std::uint32_t other : sides[!side])
      settled_[other] = std::ranges::all_of(
          sides[side], [&](std::uint32_t each) { return clash_twice(each, other); });
    define(positive(variable) + side, std::move(sides[side]), Origin::gate);
    return true;
  }

  bool clash_twice(std::uint32_t first, std::uint32_t second) {
    int clashes = 0;
    budget_.spend(clauses()[first].size() * clauses()[second].size());
    for (const Literal literal : clauses()[first])
      clashes += std::ranges::count(clauses()[second], negation(literal));
    return clashes > 1;
  }

  bool define_least_value(Literal head) {
    if (variable_of(head) < shown_ || ready_[head] != live_[head] || barred_[head]) return false;
    std::vector<std::uint32_t> raising;
    for (const std::uint32_t index : occurrences_[head])
      if (!settled_[index]) raising.push_back(index);
    define(head, std::move(raising), Origin::least_value);
    return true;
  }

  void define(Literal head, std::vector<std::uint32_t> raising, Origin origin) {
    for (const std::uint32_t index : raising) settled_[index] = true;
    netlist_.rules.push_back({head, std::move(raising)});
    learn(variable_of(head), origin);
  }

  Budget& budget_;
  const Variable shown_;
  Variable definable_ = 0;  // Hidden variables wait, so that no shown one comes to depend on them.
  Netlist netlist_;
  Jagged<std::uint32_t> occurrences_;
  preprocess::GateFinder gates_;
  std::vector<bool> known_, queued_, pinned_;
  std::vector<bool> in_tree_;  // Whether links tie it to a clause of more than two hidden literals.
  std::vector<bool> linked_;   // By literal: whether its links have been followed back.
  std::vector<bool> barred_;   // By literal: whether it must not be the head of a least value.
  std::vector<bool> settled_;  // By clause: whether it is sure to hold.
  std::vector<std::uint32_t> unknown_in_;    // By clause.
  std::vector<std::uint32_t> live_, ready_;  // By literal of an unknown variable: its clauses.
  std::deque<Variable> queue_, stuck_;
  std::vector<Literal> chain_;
  std::vector<const Clause*> candidates_;
  std::size_t positives_ = 0;
};

}  // namespace

std::vector<std::int32_t> Netlist::gate_stack(Variable shown) const {
  Reconstruction steps(0);
  for (auto rule = rules.rbegin(); rule != rules.rend(); rule++) {
    if (variable_of(rule->head) >= shown) continue;
    for (const std::uint32_t index : rule->clauses) steps.push(rule->head, clauses[index]);
    steps.push(negation(rule->head), {});
  }
  return steps.stack;
}

std::optional<Netlist> find_netlist(const Problem& problem, std::span<const Variable> pinned,
                                    GateSearch gate_search, Budget& budget) {
  std::optional<Netlist> found = NetlistFinder(problem, pinned, budget).read(gate_search, {});
  if (!found || gate_search != GateSearch::thorough) return found;
  const auto inputs = [](const Netlist& each) {
    return std::ranges::count(each.origins, Origin::input);
  };
  const Variable shown = problem.shown();
  if (shown > kMostOriented || inputs(*found) >= (1 - kLeastGates) * shown) return found;

  const InputOrder order(found->clauses, shown, budget);
  std::optional<Netlist> ranked =
      NetlistFinder(problem, pinned, budget).read(gate_search, order.ranking());
  if (!ranked) return ranked;
  std::optional<Netlist> pruned =
      NetlistFinder(problem, pinned, budget).read(gate_search, order.ranking_after(*ranked));
  if (!pruned) return pruned;
  if (inputs(*pruned) < inputs(*ranked)) ranked = std::move(pruned);
  return std::move(inputs(*ranked) < inputs(*found) ? ranked : found);
}

}  // namespace ienerve
