#include "bdd/sums/cuts.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::size_t kMostOperands = 4, kMostCuts = 10;
constexpr Leaves kNoLeaves{kNoLeaf, kNoLeaf, kNoLeaf};

std::optional<Leaves> united(const Leaves& one, const Leaves& other) {
  std::array<Variable, 6> both;
  both.fill(kNoLeaf);
  std::ranges::set_union(one, other, both.begin());
  if (both[3] != kNoLeaf) return std::nullopt;
  return Leaves{both[0], both[1], both[2]};
}

// The same function over more leaves.
TruthTable table_over(const Cut& cut, const Leaves& leaves) {
  TruthTable table = 0;
  const std::size_t size = size_of(cut.leaves);
  for (unsigned row = 0; row < 1u << size; row++) {
    TruthTable rows = -(cut.table >> row & 1);
    for (std::size_t place = 0; place < size && rows; place++)
      rows &= column(std::ranges::find(leaves, cut.leaves[place]) - leaves.begin(),
                     !(row >> place & 1));
    table |= rows;
  }
  return table;
}

}  // namespace

std::vector<Cut>& Cuts::with_own(Variable variable) {
  std::vector<Cut>& own = cuts_[variable];
  if (own.empty()) own.push_back({{variable, kNoLeaf, kNoLeaf}, column(0, false)});
  return own;
}

void Cuts::add_gate(const Netlist::Rule& rule) {
  for (Cut cut : cuts_of(rule.clauses, variable_of(rule.head))) {
    if (!is_negative(rule.head)) cut.table = ~cut.table;
    with_own(variable_of(rule.head)).push_back(cut);
  }
}

bool Cuts::is_implied(std::uint32_t clause) {
  return std::ranges::any_of(cuts_of({&clause, 1}, kNoLeaf), [&](const Cut& cut) {
    return !(possible_rows(cut.leaves) & ~cut.table);
  });
}

void Cuts::add_invariant(const Clause& clause) {
  if (clause.size() > 3) return;
  Clause sorted = clause;
  std::ranges::sort(sorted);
  Cut cut{kNoLeaves, 0};
  for (std::size_t place = 0; place < sorted.size(); place++) {
    cut.leaves[place] = variable_of(sorted[place]);
    cut.table |= column(place, is_negative(sorted[place]));
  }
  invariants_.try_emplace(cut.leaves, 0xFF).first->second &= cut.table;
  budget_.spend(150);
}

TruthTable Cuts::possible_rows(const Leaves& leaves) const {
  const auto [a, b, c] = leaves;
  TruthTable rows = 0xFF;
  for (const Leaves& some : {leaves, {a, b, kNoLeaf}, {a, c, kNoLeaf}, {b, c, kNoLeaf}})
    if (const auto found = invariants_.find(some); found != invariants_.end())
      rows &= table_over({some, found->second}, leaves);
  budget_.spend(200);
  return rows;
}

std::vector<Cut> Cuts::cuts_of(std::span<const std::uint32_t> clauses, Variable ignored) {
  std::vector<Variable> operands;
  budget_.spend(300);
  for (const std::uint32_t index : clauses)
    for (const Literal each : netlist_.clauses[index]) {
      if (variable_of(each) == ignored || std::ranges::count(operands, variable_of(each))) continue;
      if (operands.size() == kMostOperands) return {};
      operands.push_back(variable_of(each));
    }

  struct Choice {
    Leaves leaves;
    std::array<Cut, kMostOperands> parts;
  };
  std::vector<Choice> choices{{kNoLeaves, {}}};
  for (std::size_t place = 0; place < operands.size(); place++)
    for (Choice choice : std::exchange(choices, {})) {
      const Leaves so_far = choice.leaves;
      for (const Cut& cut : with_own(operands[place])) {
        budget_.spend(30);
        const std::optional<Leaves> leaves = united(so_far, cut.leaves);
        if (!leaves || std::ranges::count(choices, *leaves, &Choice::leaves)) continue;
        choice.leaves = *leaves, choice.parts[place] = cut;
        choices.push_back(choice);
      }
    }

  std::vector<Cut> found;
  for (const Choice& choice : std::span(choices).first(std::min(choices.size(), kMostCuts))) {
    TruthTable tables[kMostOperands], all = 0xFF;
    for (std::size_t place = 0; place < operands.size(); place++)
      tables[place] = table_over(choice.parts[place], choice.leaves);
    for (const std::uint32_t index : clauses) {
      TruthTable some = 0;
      for (const Literal each : netlist_.clauses[index])
        if (variable_of(each) != ignored)
          some |= tables[std::ranges::find(operands, variable_of(each)) - operands.begin()] ^
                  -int(is_negative(each));
      all &= some;
    }
    found.push_back({choice.leaves, all});
    budget_.spend(400);
  }
  return found;
}

}  // namespace ienerve::bdd
