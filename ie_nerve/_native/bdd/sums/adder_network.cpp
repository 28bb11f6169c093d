#include "bdd/sums/adder_network.hpp"

#include <set>
#include <unordered_set>

#include "bdd/sums/cuts.hpp"
#include "bdd/sums/equations.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::size_t kTellingGates = 300;  // So many without any XOR are no adders.
constexpr std::size_t kMostTerminals = 500;
constexpr int kMostLowerings = 3;
constexpr double kLeastAdderShare = 0.2;  // Of the gates, which are sums or carries.
constexpr double kSecondsPerGate = 1e-4;  // The elimination is given up after so much work.

using Unknown = Equations::Unknown;

TruthTable parity(std::size_t size) { return size == 2 ? 0x66 : 0x96; }
bool is_like(TruthTable one, TruthTable other, TruthTable rows) {
  return !((one ^ other) & rows) || !(~(one ^ other) & rows);
}

bool is_sum(const Cut& cut, TruthTable rows) {
  return size_of(cut.leaves) > 1 && is_like(cut.table, parity(size_of(cut.leaves)), rows);
}

bool is_carry(const Cut& cut, TruthTable rows) {
  const std::size_t size = size_of(cut.leaves);
  for (unsigned signs = 0; signs < 4 && size > 1; signs++) {
    const TruthTable one = column(0, signs & 1), two = column(1, signs & 2);
    const TruthTable three = size == 3 ? column(2, false) : 0;
    if (is_like(cut.table, (one & two) | (three & (one | two)), rows)) return true;
  }
  return false;
}

class NetworkFinder {
 public:
  NetworkFinder(const Netlist& netlist, const Part& part, Budget& budget)
      : netlist_(netlist), part_(part), budget_(budget), cuts_(netlist, budget) {}

  std::optional<AdderNetwork> run() {
    if (!find_cuts()) return std::nullopt;
    find_adders();
    if (outputs_.size() < kLeastAdderShare * part_.rules.size()) return std::nullopt;
    for (int round = 0;; round++) {
      find_top();
      if (found_.terminals.size() > kMostTerminals || budget_.exhausted() || !eliminate())
        return std::nullopt;
      if (round == kMostLowerings || !lower_the_top()) return std::move(found_);
    }
  }

 private:
  Variable gate_of(std::uint32_t rule) const { return variable_of(netlist_.rules[rule].head); }

  std::set<Variable> operands_of(std::uint32_t rule) const {
    std::set<Variable> operands;
    for (const std::uint32_t index : netlist_.rules[rule].clauses)
      for (const Literal each : netlist_.clauses[index]) operands.insert(variable_of(each));
    operands.erase(gate_of(rule));
    return operands;
  }

  bool find_cuts() {
    bool has_xor = false;
    for (std::size_t done = 0; const std::uint32_t rule : part_.rules) {
      cuts_.add_gate(netlist_.rules[rule]);
      for (const Cut& cut : cuts_.of(gate_of(rule))) has_xor |= is_sum(cut, 0xFF);
      if (budget_.exhausted() || (!has_xor && ++done > kTellingGates)) return false;
    }
    if (!has_xor) return false;
    // The netlist may have dropped the clauses of a least value.
    for (const std::uint32_t index : part_.clauses)
      if (!std::ranges::binary_search(part_.constraints, index) &&
          std::ranges::none_of(netlist_.clauses[index], [&](Literal each) {
            return netlist_.origins[variable_of(each)] == Origin::least_value;
          }))
        cuts_.add_invariant(netlist_.clauses[index]);
    for (const std::uint32_t index : part_.constraints)
      if (!budget_.exhausted() && !cuts_.is_implied(index)) found_.constraints.push_back(index);
    return !budget_.exhausted();
  }

  // A sum and a carry with one cut. Any majority is a carry, and so is an AND that alone reads a
  // sum.
  void find_adders() {
    std::map<Leaves, std::array<std::vector<Variable>, 2>> sums_and_carries;
    std::unordered_set<Variable> sums;
    for (const std::uint32_t rule : part_.rules) {
      for (const Variable each : operands_of(rule)) readers_[each].insert(gate_of(rule));
      for (const Cut& cut : cuts_.of(gate_of(rule))) {
        const TruthTable rows = cuts_.possible_rows(cut.leaves);
        if (is_sum(cut, rows)) sums_and_carries[cut.leaves][0].push_back(gate_of(rule));
        if (is_sum(cut, 0xFF)) sums.insert(gate_of(rule));
        if (is_carry(cut, rows)) sums_and_carries[cut.leaves][1].push_back(gate_of(rule));
      }
      budget_.spend(1000);
    }
    std::unordered_set<Variable> summed;
    for (const auto& [leaves, gates] : sums_and_carries) {
      if (gates[0].empty() || gates[1].empty()) continue;
      summed.insert(leaves.begin(), leaves.end());
      for (const std::vector<Variable>& some : gates) outputs_.insert(some.begin(), some.end());
      // Clauses that an encoder adds for propagation may define a carry by way of its sum.
      for (const Variable sum : gates[0])
        for (const Variable carry : gates[1])
          if (size_of(leaves) == 3) readers_[sum].erase(carry), budget_.spend(30);
    }
    const auto is_loose_sum = [&](Variable each) {
      return sums.contains(each) && readers_[each].size() == 1;
    };
    for (const auto& [leaves, gates] : sums_and_carries)
      for (const Variable carry : gates[1]) {
        const Cut own = *std::ranges::find(cuts_.of(carry), leaves, &Cut::leaves);
        const bool is_half = summed.contains(carry) && std::ranges::any_of(leaves, is_loose_sum);
        if (outputs_.contains(carry) || !is_carry(own, 0xFF) || (size_of(leaves) == 2 && !is_half))
          continue;
        outputs_.insert(carry);
        const Variable sum = netlist_.origins.size() + found_.missing_sums.size();
        found_.missing_sums[sum].assign(leaves.begin(), leaves.begin() + size_of(leaves));
        missing_.emplace_back(sum, Cut{leaves, parity(size_of(leaves))});
      }
  }

  void find_top() {
    std::set<Variable> terminals;
    found_.top.clear();
    for (const std::uint32_t index : found_.constraints)
      for (const Literal each : netlist_.clauses[index]) terminals.insert(variable_of(each));
    for (auto rule = part_.rules.rbegin(); rule != part_.rules.rend(); rule++) {
      const Variable gate = gate_of(*rule);
      if (outputs_.contains(gate)) {
        if (readers_[gate].empty()) terminals.insert(gate);
      } else if (terminals.erase(gate)) {
        terminals.merge(operands_of(*rule));
        found_.top.push_back(*rule);
      }
    }
    std::ranges::reverse(found_.top);
    for (const auto& each : missing_) terminals.insert(each.first);
    found_.terminals.assign(terminals.begin(), terminals.end());
  }

  // A terminal that is no part of the total only looks like the output of an adder. Whether any is.
  bool lower_the_top() {
    std::set<Variable> idle(found_.terminals.begin(), found_.terminals.end());
    for (const auto& each : found_.wires.coefficients) idle.erase(each.first);
    for (const auto& [sum, operands] : found_.missing_sums)
      for (const Variable each : operands) idle.erase(each);
    return std::ranges::count_if(idle, [&](Variable each) { return outputs_.erase(each); });
  }

  // The constant 1 is the lowest unknown. Then come the terminals, the other inputs, and the rest
  // in the order of the gates, so that elimination works backwards through them.
  Unknown unknown_for(Variable variable) {
    const auto [place, is_new] =
        unknowns_.try_emplace({variable, kNoLeaf, kNoLeaf}, unknowns_.size());
    if (is_new) variables_.push_back(variable);
    return place->second;
  }

  void add_polynomial(const Cut& cut, Equations::Whole equation, Budget& budget) {
    const std::size_t size = size_of(cut.leaves);
    int coefficients[8];
    for (unsigned row = 0; row < 8; row++) coefficients[row] = cut.table >> row & 1;
    for (unsigned bit = 1; bit < 8; bit *= 2)
      for (unsigned row = 0; row < 8; row++)
        if (row & bit) coefficients[row] -= coefficients[row ^ bit];
    for (unsigned row = 0; row < 1u << size; row++) {
      if (!coefficients[row]) continue;
      Leaves product{kNoLeaf, kNoLeaf, kNoLeaf};
      for (std::size_t place = 0, used = 0; place < size; place++)
        if (row >> place & 1) product[used++] = cut.leaves[place];
      equation[unknowns_.try_emplace(product, unknowns_.size()).first->second] += coefficients[row];
      budget.spend(200);
    }
    equations_.add(equation, budget);
  }

  bool eliminate() {
    unknowns_.clear(), variables_.clear(), found_.zeros.clear();
    equations_ = {};
    found_.inputs = found_.wires = {};
    unknown_for(kNoLeaf);
    for (const Variable each : found_.terminals) unknown_for(each);
    const Unknown first_input = unknowns_.size();
    for (const std::uint32_t index : part_.clauses)
      for (const Literal each : netlist_.clauses[index])
        if (netlist_.origins[variable_of(each)] == Origin::input) unknown_for(variable_of(each));
    const Unknown first_gate = unknowns_.size();

    Budget own(budget_,
               std::min(1.0, 1e9 * kSecondsPerGate * part_.rules.size() / (budget_.left() + 1)));
    std::set<Leaves> seen;
    for (const std::uint32_t rule : part_.rules)
      for (const Cut& cut : cuts_.of(gate_of(rule))) {
        const TruthTable rows =
            seen.insert(cut.leaves).second ? cuts_.possible_rows(cut.leaves) : 0xFF;
        for (unsigned row = 0; row < 1u << size_of(cut.leaves); row++)
          if (!(rows >> row & 1)) add_polynomial({cut.leaves, TruthTable(1 << row)}, {}, own);
        add_polynomial(cut, {{unknown_for(gate_of(rule)), -1}}, own);
        if (own.exhausted()) return false;
      }
    for (const auto& [sum, cut] : missing_) add_polynomial(cut, {{unknown_for(sum), -1}}, own);

    for (Unknown highest = 1; highest < first_gate && !own.exhausted(); highest++) {
      const std::optional<Equations::Whole> equation = equations_.led_by(highest, own);
      if (!equation) continue;
      Side inputs, wires;
      for (const auto& [unknown, coefficient] : *equation)
        if (!unknown)
          wires.constant = -coefficient;
        else if (unknown < first_input)
          wires.coefficients[variables_[unknown]] = -coefficient;
        else
          inputs.coefficients[variables_[unknown]] = coefficient;
      if (highest < first_input)
        found_.zeros.push_back(std::move(wires));
      else if (inputs.coefficients.size() > found_.inputs.coefficients.size())
        found_.inputs = std::move(inputs), found_.wires = std::move(wires);
    }
    return !found_.inputs.coefficients.empty();
  }

  const Netlist& netlist_;
  const Part& part_;
  Budget& budget_;
  Cuts cuts_;
  std::unordered_map<Variable, std::set<Variable>> readers_;
  std::unordered_set<Variable> outputs_;  // The sums and carries.
  std::vector<std::pair<Variable, Cut>> missing_;
  std::map<Leaves, Unknown> unknowns_;  // For each product of variables.
  std::vector<Variable> variables_;     // By unknown, as far as the inputs go.
  Equations equations_;
  AdderNetwork found_;
};

}  // namespace

std::optional<AdderNetwork> find_adder_network(const Netlist& netlist, const Part& part,
                                               Budget& budget) {
  return NetworkFinder(netlist, part, budget).run();
}

}  // namespace ienerve::bdd
