#include "rejection/checker.hpp"

#include "common/simd.hpp"

namespace ienerve::rejection {
namespace {

bool digit_of(const Integer& number, std::size_t place) {
  const std::span<const Limb> limbs = number.magnitude();
  return place / 64 < limbs.size() && limbs[place / 64] >> place % 64 & 1;
}

}  // namespace

Checker::Checker(const Netlist& netlist, Variable shown, std::vector<Clause> xors,
                 std::vector<LinearConstraint> linear)
    : shown_(shown),
      xors_(std::move(xors)),
      linear_(std::move(linear)),
      truths_(2 * netlist.origins.size()) {
  // What is quantified, or a function of something that is, has no value until the solver runs.
  std::vector<bool> is_open;
  for (const Origin origin : netlist.origins) is_open.push_back(origin == Origin::quantified);
  const auto holds_open = [&](std::uint32_t index) {
    return std::ranges::any_of(netlist.clauses[index],
                               [&](Literal each) -> bool { return is_open[variable_of(each)]; });
  };
  for (const Netlist::Rule& rule : netlist.rules) {
    if (std::ranges::any_of(rule.clauses, holds_open)) {
      is_open[variable_of(rule.head)] = true;
      continue;
    }
    for (const std::uint32_t index : rule.clauses) {
      Clause body = netlist.clauses[index];
      std::erase(body, rule.head);
      bodies_.append(body);
    }
    rules_.emplace_back(rule.head, bodies_.size());
  }
  std::vector<std::uint32_t> sieved = netlist.constraints;
  const bool needs_solver = std::erase_if(sieved, holds_open);
  std::ranges::stable_sort(sieved, {}, [&](auto index) { return netlist.clauses[index].size(); });
  for (const std::uint32_t index : sieved) clauses_.append(netlist.clauses[index]);
  if (!needs_solver) return;
  solver_.emplace(netlist.origins.size());
  for (const Clause& clause : netlist.clauses) solver_->add_clause(clause);
  for (Variable variable = shown; variable < netlist.origins.size(); variable++)
    hidden_.push_back(variable);
}

void Checker::load(Columns columns, std::size_t size) {
  columns_ = std::move(columns);
  size_ = size;
  next_ = 0;
  alive_.clear();
}

Checker::Tally Checker::run(Budget& budget) {
  std::size_t hits = 0;
  const std::size_t first = next_;
  for (std::size_t word = next_ / 64; !is_idle(); word++) {
    if (word == alive_.size()) {
      if (next_ > first && budget.exhausted()) break;
      sieve_next_batch(budget);
    }
    if (!solver_) hits += std::popcount(alive_[word]);
    for (Lanes open = solver_ ? alive_[word] >> next_ % 64 << next_ % 64 : 0; open;
         open &= open - 1) {
      next_ = 64 * word + std::countr_zero(open);
      const sat::Verdict verdict = extend(next_, budget);
      if (verdict == sat::Verdict::unknown) return {hits, next_ - first};
      verdict == sat::Verdict::satisfiable ? void(hits++) : void(alive_[word] ^= open & -open);
    }
    next_ = std::min(size_, 64 * (word + 1));
  }
  return {hits, next_ - first};
}

void Checker::sieve_next_batch(Budget& budget) {
  const std::size_t start = alive_.size(), words = std::min(Batch().size(), columns_.words - start);
  for (Variable variable = 0; variable < shown_; variable++) {
    std::copy_n(&columns_[variable][start], words, truths_[positive(variable)].begin());
    truths_[negative(variable)] = ~truths_[positive(variable)];
  }
  std::int64_t ticks = 20 + 4 * shown_;
  const Batch kept = with_fast_instructions([&] { return survivors(ticks); });
  budget.spend(ticks);
  for (std::size_t word = 0; word < words; word++) {
    const Lanes used = compiled::used_lanes(size_, start + word);
    alive_.push_back(kept[word] & used);
    for (const auto& [head, end] : rules_)
      if (const Variable gate = variable_of(head); gate < shown_)
        columns_[gate][start + word] = truths_[positive(gate)][word] & used;
  }
}

Checker::Batch Checker::any_true(std::span<const Literal> literals, std::int64_t& ticks) const {
  Batch some{};
  for (const Literal literal : literals) some = some | truths_[literal];
  ticks += 3 + literals.size();
  return some;
}

Checker::Batch Checker::survivors(std::int64_t& ticks) {
  std::size_t body = 0;
  for (const auto& [head, end] : rules_) {
    Batch demanded{};
    for (; body < end; body++) demanded = demanded | ~any_true(bodies_[body], ticks);
    truths_[head] = demanded;
    truths_[negation(head)] = ~demanded;
  }
  Batch alive = ~Batch{};
  for (std::size_t index = 0; index < clauses_.size() && alive.any(); index++)
    alive = alive & any_true(clauses_[index], ticks);
  for (std::size_t index = 0; index < xors_.size() && alive.any(); index++) {
    Batch odd{};
    for (const Literal literal : xors_[index]) odd = odd ^ truths_[literal];
    alive = alive & odd;
    ticks += 3 + xors_[index].size();
  }
  for (std::size_t index = 0; index < linear_.size() && alive.any(); index++)
    alive = alive & holds(linear_[index], ticks);
  return alive;
}

// Adds in binary, with a batch for each digit, and compares from the lowest digit up.
Checker::Batch Checker::holds(const LinearConstraint& constraint, std::int64_t& ticks) {
  digits_.assign(std::max(constraint.least.bit_length(), constraint.most.bit_length()), Batch{});
  for (std::size_t term = 0; term < constraint.literals.size(); term++) {
    const Integer& coefficient = constraint.coefficients[term];
    Batch carry{};
    for (std::size_t place = 0; place < coefficient.bit_length() || carry.any(); place++) {
      if (place == digits_.size()) digits_.push_back({});
      const Batch added =
          digit_of(coefficient, place) ? truths_[constraint.literals[term]] : Batch{};
      const Batch differ = digits_[place] ^ added,
                  carried = (digits_[place] & added) | (differ & carry);
      digits_[place] = differ ^ carry;
      carry = carried;
      ticks += 4;
    }
  }
  Batch reaches = ~Batch{}, stays = ~Batch{};
  for (std::size_t place = 0; place < digits_.size(); place++) {
    const Batch digit = digits_[place];
    reaches = digit_of(constraint.least, place) ? reaches & digit : reaches | digit;
    stays = digit_of(constraint.most, place) ? stays | ~digit : stays & ~digit;
  }
  return reaches & stays;
}

sat::Verdict Checker::extend(std::size_t lane, Budget& budget) {
  if (budget.exhausted()) return sat::Verdict::unknown;
  sat::Solver& solver = *solver_;
  bool consistent = !solver.refuted();
  for (Variable variable = 0; variable < shown_ && consistent; variable++) {
    const bool is_true = columns_[variable][lane / 64] >> lane % 64 & 1;
    const Literal literal = is_true ? positive(variable) : negative(variable);
    budget.spend(5);
    if (solver.is_assigned(variable)) {
      consistent = solver.is_true(literal);
    } else {
      solver.decide(literal);
      consistent = solver.propagate();
    }
  }
  const sat::Verdict verdict =
      consistent ? solver.solve(hidden_, budget) : sat::Verdict::unsatisfiable;
  solver.backtrack(0);
  budget.spend(20 + solver.take_work());
  return verdict;
}

}  // namespace ienerve::rejection
