// From clauses back to a network, whatever their numbering, signs and order.
//
// Each variable of the problem gets a *home*: a variable of the network, one of whose values says
// that it is true. Conjunctions need none, since no other clause holds them.
#include <cmath>
#include <map>

#include "exactly_one/exclusions.hpp"
#include "tables/network.hpp"
#include "tables/palette.hpp"

namespace ienerve::tables {
namespace {

constexpr std::uint32_t kNone = ~0u;
// With no group, and a smaller share of the variables as conjunctions, nothing is gained.
constexpr double kLeastConjunctions = 0.2;
// A factor has at most so many entries for each clause or head in it. One with a many-valued
// variable may always have the second number, since its clauses would else need more variables.
constexpr double kEntriesPerMember = 64, kModestEntries = 1 << 20;
constexpr double kEntriesPerLiteral = 64;  // In all factors together, beyond four modest ones.

// That a variable of the network has a value, or has not.
struct Condition {
  Variable variable;
  std::uint32_t value;
  bool is_equal;

  Condition negated() const { return {variable, value, !is_equal}; }
};

class Recovery {
 public:
  Recovery(const Problem& problem, Budget& budget)
      : problem_(problem),
        budget_(budget),
        clauses_(unpack(problem.clauses)),
        exclusions_(problem.variables, clauses_),
        is_settled_(clauses_.size()),
        heads_(problem.variables, kNone),
        homes_(problem.variables, {kNone, 0, true}),
        proxies_(problem.variables, kNone) {
    budget.spend(30 * problem.clauses.size());
  }

  std::optional<Network> run() {
    find_conjunctions();
    find_groups();
    if (sizes_.empty() && conjunctions_.size() <= kLeastConjunctions * problem_.variables)
      return std::nullopt;
    for (const Conjunction& each : conjunctions_) absorb(each);
    for (std::uint32_t index = 0; index < clauses_.size(); index++)
      if (!is_settled_[index] && !has_head(clauses_[index])) add_clause(index);
    return finish();
  }

 private:
  // The head is true just where all other literals of the clause are false.
  struct Conjunction {
    Literal head;
    std::uint32_t clause;
  };
  // Its conditions are in `cubes_`, in the order of their variables.
  struct Member {
    std::uint32_t cube, clause = kNone;
    Literal head = kNone;
  };
  // What is to become a factor.
  struct Draft {
    std::vector<Member> heads, nogoods;
  };

  bool is_shown(Literal literal) const { return variable_of(literal) < Variable(problem_.shown()); }
  bool has_head(const Clause& clause) const {
    return std::ranges::any_of(clause, [&](Literal e) { return heads_[variable_of(e)] != kNone; });
  }

  // A head is in one long clause, and its negation in binary ones alone. Simplification may have
  // shortened the first, so that some of the others state a consequence of the conjunction.
  void find_conjunctions() {
    std::vector<std::uint32_t> in_long(2 * heads_.size());
    for (const Clause& clause : clauses_)
      if (clause.size() != 2)
        for (const Literal literal : clause) in_long[literal]++;
    std::vector<bool> is_operand(heads_.size());
    for (std::uint32_t index = 0; index < clauses_.size(); index++) {
      const Clause& clause = clauses_[index];
      if (clause.size() < 3) continue;
      const auto head = std::ranges::find_if(clause, [&](Literal own) {
        return in_long[own] == 1 && !in_long[negation(own)] && !is_operand[variable_of(own)] &&
               exclusions_.of(negation(own)).empty() && !has_head(exclusions_.of(own)) &&
               std::ranges::all_of(clause, [&](Literal other) {
                 return other == own || exclusions_.exclude(own, other);
               });
      });
      // A value that no other clause holds is the conjunction of the negations of the others.
      if (head == clause.end() || (clause.size() > 3 && exclusions_.is_clique(clause))) continue;
      for (const Literal each : exclusions_.of(*head)) is_operand[variable_of(each)] = true;
      heads_[variable_of(*head)] = *head;
      conjunctions_.push_back({*head, index});
    }
  }

  // Groups overlap where simplification has merged two values.
  void find_groups() {
    std::vector<bool> is_grouped(homes_.size());
    for (std::uint32_t index = 0; index < clauses_.size(); index++) {
      const Clause& group = clauses_[index];
      const auto is_fresh = [&](Literal each) { return !is_grouped[variable_of(each)]; };
      if (group.size() < 3 || has_head(group) || !exclusions_.is_clique(group) ||
          2 * std::ranges::count_if(group, is_fresh) <= std::ssize(group))
        continue;
      // Where just one literal is hidden, the others still tell the value.
      const bool is_hidden = std::ranges::count_if(group, [&](Literal e) { return is_shown(e); }) <
                             std::ssize(group) - 1;
      const Variable variable = add_variable(group.size(), is_hidden, Network::kNoOrigin);
      is_settled_[index] = true;
      for (std::uint32_t value = 0; const Literal literal : group) {
        const Condition own{variable, value++, true};
        if (!is_fresh(literal) || (is_hidden && is_shown(literal))) {
          links_.emplace_back(own, literal);
          continue;
        }
        is_grouped[variable_of(literal)] = true;
        homes_[variable_of(literal)] = is_negative(literal) ? own.negated() : own;
        if (is_shown(literal))
          drafts_[{variable}].heads.push_back({add_cube({own}), index, literal});
      }
    }
  }

  Variable add_variable(std::uint32_t size, bool is_hidden, Variable origin) {
    sizes_.push_back(size);
    is_hidden_.push_back(is_hidden);
    origins_.push_back(origin);
    return sizes_.size() - 1;
  }

  // With two values, it is always an equation.
  Condition condition_of(Literal literal) {
    Condition& home = homes_[variable_of(literal)];
    if (home.variable == kNone)
      home = {add_variable(2, !is_shown(literal), variable_of(literal)), 1, true};
    if (!is_negative(literal)) return home;
    return sizes_[home.variable] == 2 ? Condition{home.variable, 0, true} : home.negated();
  }

  // The same on a variable with two values, which a literal in a group gets as its proxy.
  Condition binary_condition_of(Literal literal) {
    const Condition own = condition_of(literal);
    if (sizes_[own.variable] == 2) return own;
    Variable& proxy = proxies_[variable_of(literal)];
    if (proxy == kNone) {
      proxy = add_variable(2, is_hidden_[own.variable], Network::kNoOrigin);
      links_.emplace_back(Condition{proxy, 1, true}, positive(variable_of(literal)));
    }
    return {proxy, !is_negative(literal), true};
  }

  // Returns its place, and leaves its variables in `scope_`.
  std::uint32_t add_cube(std::vector<Condition> cube) {
    std::ranges::sort(cube, {}, &Condition::variable);
    scope_.clear();
    for (const Condition each : cube)
      if (scope_.empty() || scope_.back() != each.variable) scope_.push_back(each.variable);
    cubes_.append(cube);
    return cubes_.size() - 1;
  }

  void absorb(const Conjunction& conjunction) {
    const auto [head, index] = conjunction;
    Clause negated_operands = clauses_[index];
    std::erase(negated_operands, head);
    if (is_shown(head)) {
      std::vector<Condition> cube;
      for (const Literal each : negated_operands) {
        const Condition own = condition_of(negation(each));
        cube.push_back(own.is_equal ? own : binary_condition_of(negation(each)));
      }
      const std::uint32_t place = add_cube(std::move(cube));
      if (scope_.size() < negated_operands.size() ||
          std::ranges::any_of(scope_, [&](Variable each) -> bool { return is_hidden_[each]; })) {
        heads_[variable_of(head)] = kNone;
        return;
      }
      drafts_[scope_].heads.push_back({place, index, head});
    }
    for (const Literal excluded : exclusions_.of(head)) {
      if (std::ranges::count(negated_operands, excluded)) continue;
      Clause& consequence = clauses_.emplace_back(negated_operands);
      if (!std::ranges::count(consequence, negation(excluded)))
        consequence.push_back(negation(excluded));
      is_settled_.push_back(false);
    }
  }

  void add_clause(std::uint32_t index) {
    const Clause& clause = clauses_[index];
    std::vector<Condition> cube;
    for (const Literal each : clause) cube.push_back(condition_of(negation(each)));
    // Two values of one variable exclude each other anyway.
    if (cube.size() == 2 && cube[0].variable == cube[1].variable && cube[0].is_equal &&
        cube[1].is_equal)
      return;
    if (std::ranges::all_of(cube, [&](Condition each) { return sizes_[each.variable] == 2; }))
      return keep_as_clause(clause);
    const std::uint32_t place = add_cube(std::move(cube));
    drafts_[scope_].nogoods.push_back({place, index});
  }

  void keep_as_clause(const Clause& clause) {
    for (const Literal literal : clause) {
      const Condition own = binary_condition_of(literal);
      kept_.push_back(to_dimacs(positive(own.variable) + !own.value));
    }
    kept_.push_back(0);
  }

  double entries_of(std::span<const Variable> scope) const {
    double entries = 1;
    for (const Variable each : scope) entries *= sizes_[each];
    return entries;
  }

  // Its members go back to being clauses.
  void give_up(const Draft& draft) {
    for (const Member& each : draft.nogoods) keep_as_clause(clauses_[each.clause]);
    for (const auto& [cube, index, head] : draft.heads) {
      const Clause& defining = clauses_[index];
      heads_[variable_of(head)] = kNone;
      keep_as_clause(defining);
      for (const Literal each : defining)
        if (each != head) keep_as_clause({negation(head), negation(each)});
    }
  }

  std::optional<Network> finish() {
    double entries = 0;
    std::erase_if(drafts_, [&](const auto& entry) {
      const auto& [scope, draft] = entry;
      const double own = entries_of(scope), members = draft.heads.size() + draft.nogoods.size();
      const bool is_binary = own == std::ldexp(1, scope.size());
      const bool fits = scope.size() == 1 || own <= kEntriesPerMember * members ||
                        (!is_binary && own <= kModestEntries);
      fits ? void(entries += own) : give_up(draft);
      return !fits;
    });
    if (entries > 4 * kModestEntries + kEntriesPerLiteral * problem_.clauses.size())
      return std::nullopt;
    for (Variable variable = 0; variable < heads_.size(); variable++)
      if (heads_[variable] == kNone) condition_of(positive(variable));
    for (const auto& [own, literal] : links_)
      for (const bool holds : {false, true}) {
        const std::uint32_t place =
            add_cube({holds ? own : own.negated(), condition_of(literal ^ holds)});
        drafts_[scope_].nogoods.push_back({place});
      }

    Network network = renumbered();
    PaletteMaker palettes(network.constants);
    for (const auto& [scope, draft] : drafts_) {
      network.factors.push_back(factor_of(scope, draft, palettes));
      for (const Number& entry : network.factors.back().palette) network.include(entry);
      if (budget_.exhausted()) return std::nullopt;
    }
    for (const auto& [when_true, when_false] : problem_.weights)
      network.include(when_true), network.include(when_false);
    return network;
  }

  // The hidden variables come last.
  Network renumbered() {
    Network network;
    network.shown = problem_.shown();
    network.conjunctions = heads_.size() - std::ranges::count(heads_, kNone);
    numbers_.resize(sizes_.size());
    for (const bool is_hidden : {false, true})
      for (Variable variable = 0; variable < sizes_.size(); variable++) {
        if (is_hidden_[variable] != is_hidden) continue;
        const Variable origin = origins_[variable];
        numbers_[variable] = network.core.variables++;
        network.core.hidden += is_hidden;
        network.sizes.push_back(sizes_[variable]);
        network.origins.push_back(origin);
        if (!problem_.weights.empty())
          network.core.weights.push_back(origin == Network::kNoOrigin
                                             ? std::pair<Number, Number>{1, 1}
                                             : problem_.weights[origin]);
      }
    for (std::int32_t& each : kept_)
      if (each) each = (numbers_[std::abs(each) - 1] + 1) * (each < 0 ? -1 : 1);
    network.core.clauses = std::move(kept_);
    return network;
  }

  // Visits the index of each entry at which all conditions hold. The last variable is the highest.
  template <class Visit>
  void for_each_entry(std::span<const Condition> cube, std::size_t index, Visit visit) {
    budget_.spend(5);
    if (cube.empty()) return visit(index);
    const Variable variable = cube.back().variable;
    const auto own = std::ranges::find(cube, variable, &Condition::variable);
    const auto equation = std::find_if(own, cube.end(), [](Condition e) { return e.is_equal; });
    const std::uint32_t size = sizes_[variable],
                        first = equation == cube.end() ? 0 : equation->value;
    for (std::uint32_t value = first; value < (equation == cube.end() ? size : first + 1); value++)
      if (std::all_of(own, cube.end(),
                      [&](Condition e) { return (e.value == value) == e.is_equal; }))
        for_each_entry({cube.begin(), own}, index * size + value, visit);
  }

  Factor factor_of(std::span<const Variable> scope, const Draft& draft, PaletteMaker& palettes) {
    Factor factor;
    for (const Variable each : scope) factor.scope.push_back({numbers_[each], sizes_[each]});
    factor.codes.assign(entries_of(scope), Factor::kWithoutHead);
    std::vector<std::pair<Number, Number>> weights;
    std::vector<std::pair<std::uint32_t, Literal>> heads;
    for (const Member& member : draft.heads)
      for_each_entry(cubes_[member.cube], 0, [&, head = member.head](std::size_t index) {
        std::uint32_t& code = factor.codes[index];
        if (code == Factor::kWithoutHead) {
          weights.emplace_back(1, 1);
          code = Factor::kWithoutHead + weights.size();
        }
        heads.emplace_back(code, head);
        if (problem_.weights.empty()) return;
        const auto& [when_true, when_false] = problem_.weights[variable_of(head)];
        auto& own = weights[code - Factor::kWithoutHead - 1];
        own.first *= is_negative(head) ? when_false : when_true;
        own.second *= is_negative(head) ? when_true : when_false;
      });
    factor.palette = palettes.palette(weights);
    for (const Number& entry : factor.palette)
      factor.bits = std::max(factor.bits, entry.bit_length() - 1.0);
    factor.heads = {factor.palette.size(), [&](auto emit) {
                      for (const auto& [code, head] : heads) emit(code, head);
                    }};
    for (const Member& member : draft.nogoods) {
      if (budget_.exhausted()) break;
      for_each_entry(cubes_[member.cube], 0,
                     [&](std::size_t at) { factor.codes[at] = Factor::kZero; });
    }
    budget_.spend(500 + factor.codes.size() + 300 * heads.size());
    return factor;
  }

  const Problem& problem_;
  Budget& budget_;
  std::vector<Clause> clauses_;
  const exactly_one::Exclusions exclusions_;
  std::vector<bool> is_settled_;  // By clause.
  std::vector<Conjunction> conjunctions_;

  // By variable of the problem.
  std::vector<Literal> heads_;
  std::vector<Condition> homes_;  // Where it is true.
  std::vector<Variable> proxies_;

  // By variable of the network, in the order in which they were made.
  std::vector<std::uint32_t> sizes_;
  std::vector<bool> is_hidden_;
  std::vector<Variable> origins_, numbers_;

  std::vector<std::pair<Condition, Literal>> links_;  // The two are equivalent.
  Jagged<Condition> cubes_;
  std::map<std::vector<Variable>, Draft> drafts_;  // By scope.
  std::vector<std::int32_t> kept_;
  std::vector<Variable> scope_;
};

}  // namespace

std::optional<Network> recover_network(const Problem& problem, Budget& budget) {
  return Recovery(problem, budget).run();
}

}  // namespace ienerve::tables
