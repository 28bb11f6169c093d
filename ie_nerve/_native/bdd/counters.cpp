#include "bdd/counters.hpp"

#include <algorithm>
#include <utility>

namespace ienerve::bdd {

Counters::Counters(const Block& block)
    : block_(block), uses_(block.inputs.size() + block.steps.size()) {
  for (std::uint32_t input = 0; input < block.inputs.size(); input++) {
    groups_.push_back({1, {kNone, kNone}, false});
    values_.push_back({{input, kNone}, CountTable(1, 2, false)});
    values_.back().table.row(0)[0] = 0b10;
    words_++;
  }
  for (std::size_t index = 0; index < block.clauses.size(); index++)
    for (const Literal literal : block.clauses[index]) uses_[variable_of(literal)]++;
}

Counters::Verdict Counters::run(Budget& budget, std::size_t most_bytes) {
  while (step_ < block_.steps.size()) {
    if (budget.exhausted()) return Verdict::open;
    const Block::Step step = block_.steps[step_];
    if (step.is_claim) return Verdict::failed;
    if (step.is_gate) {
      if (!add_gate(clause_, step.end, budget)) return Verdict::failed;
      clause_ = step.end;
    } else if (clause_ < step.end) {
      if (!add_constraint(clause_++, budget)) return Verdict::failed;
    }
    step_ += clause_ == step.end;
    if (bytes() > most_bytes) return Verdict::failed;
  }
  return join_constraints(budget) ? Verdict::recovered : Verdict::failed;
}

bool Counters::add_gate(std::size_t first, std::size_t end, Budget& budget) {
  const std::optional<Frame> frame = frame_for(first, end);
  if (!frame) return false;
  Value gate{*frame, all_true(*frame)};
  for (std::size_t index = first; index < end; index++)
    conjoin_clause(gate, block_.clauses[index], budget);
  std::optional<Value> whole = joined(gate, budget);
  values_.push_back(std::move(whole ? *whole : gate));
  words_ += values_.back().table.words();
  return true;
}

bool Counters::add_constraint(std::size_t index, Budget& budget) {
  const std::optional<Frame> frame = frame_for(index, index + 1);
  if (frame) conjoin_clause(constraint_on(*frame), block_.clauses[index], budget);
  return frame.has_value();
}

// The constraints on two groups seldom depend on the sum without those on each group alone.
bool Counters::join_constraints(Budget& budget) {
  std::vector<Frame> pairs;
  for (const auto& entry : constraints_)
    if (entry.first.second != kNone) pairs.push_back(entry.first);
  std::ranges::stable_sort(
      pairs, {}, [&](Frame each) { return groups_[each.first].size + groups_[each.second].size; });

  std::vector<Frame> absorbed = pairs;
  for (const Frame& frame : pairs) {
    Value& both = constraints_.at(frame);
    for (const std::uint32_t part : {frame.first, frame.second})
      if (const auto own = constraints_.find({part, kNone}); own != constraints_.end()) {
        conjoin(both, {{{&own->second, false}}}, budget);
        absorbed.push_back(own->first);
      }
    const std::optional<Value> whole = joined(both, budget);
    if (!whole) return false;
    conjoin(constraint_on(whole->frame), {{{&*whole, false}}}, budget);
  }
  for (const Frame& frame : absorbed) constraints_.erase(frame);

  for (const auto& entry : constraints_) {
    const std::optional<Clause> literals = literals_of(entry.first.first);
    if (!literals) return false;
    std::vector<bool> holds(literals->size() + 1);
    for (std::size_t count = 0; count < holds.size(); count++)
      holds[count] = entry.second.table.at(0, count);
    factors.push_back(std::make_shared<Bdd>(of_counts(*literals, holds)));
    budget.spend(10 * holds.size() * holds.size());
  }
  return true;
}

std::optional<Counters::Frame> Counters::frame_for(std::size_t first, std::size_t end) const {
  std::vector<Frame> frames;
  for (std::size_t index = first; index < end; index++)
    for (const Literal literal : block_.clauses[index])
      if (const Frame frame = values_[variable_of(literal)].frame;
          !std::ranges::count(frames, frame)) {
        if (frames.size() == 4) return std::nullopt;  // Two groups, their pair, and their join.
        frames.push_back(frame);
      }
  if (frames.size() <= 1) return frames.empty() ? std::nullopt : std::optional(frames[0]);

  const auto fits = [&](Frame outer) {
    return outer.second != kNone &&
           std::ranges::all_of(frames, [&](Frame each) { return counts_within(each, outer); });
  };
  for (const Frame& frame : frames)
    for (const Frame& outer : {frame, groups_[frame.first].parts})
      if (fits(outer)) return outer;
  Frame pair{frames[0].first, frames[1].first};
  if (std::pair(groups_[pair.first].size, pair.first) <
      std::pair(groups_[pair.second].size, pair.second))
    std::swap(pair.first, pair.second);
  return fits(pair) ? std::optional(pair) : std::nullopt;
}

bool Counters::counts_within(Frame inner, Frame outer) const {
  if (inner.second != kNone) return inner == outer;
  return inner.first == outer.first || inner.first == outer.second ||
         groups_[inner.first].parts == outer;
}

CountTable Counters::all_true(Frame frame) const {
  return {frame.second == kNone ? 1 : groups_[frame.second].size + 1, groups_[frame.first].size + 1,
          true};
}

// The clause is of values that count within the target's frame, each with whether it is negated.
void Counters::conjoin(Value& target, std::span<const std::pair<const Value*, bool>> clause,
                       Budget& budget) const {
  const std::size_t rows = target.table.rows(), width = target.table.row(0).size();
  struct Operand {
    const CountTable* table;
    std::uint64_t flip;
  };
  std::vector<Operand> by_row, by_column;
  std::vector<CountTable> spread;
  spread.reserve(clause.size());
  for (const auto& [value, negated] : clause) {
    const std::uint32_t group = value->frame.first;
    const CountTable* table = &value->table;
    if (group != target.frame.first && group != target.frame.second)
      table = &spread.emplace_back(table->spread(rows, groups_[group].reversed));
    (group == target.frame.second ? by_row : by_column).push_back({table, -std::uint64_t{negated}});
  }

  for (std::size_t row = 0; row < rows; row++) {
    if (std::ranges::any_of(
            by_row, [&](Operand each) { return each.table->at(0, row) != bool(each.flip); }))
      continue;
    const std::span<std::uint64_t> words = target.table.row(row);
    for (std::size_t word = 0; word < width; word++) {
      std::uint64_t holds = 0;
      for (const Operand each : by_column)
        holds |= each.table->row(each.table->rows() > 1 ? row : 0)[word] ^ each.flip;
      words[word] &= holds;
    }
  }
  budget.spend(150 + rows * (2 + width * (by_column.size() + spread.size())));
}

void Counters::conjoin_clause(Value& target, std::span<const Literal> clause, Budget& budget) {
  std::vector<std::pair<const Value*, bool>> operands;
  for (const Literal literal : clause)
    operands.emplace_back(&values_[variable_of(literal)], is_negative(literal));
  conjoin(target, operands, budget);
  for (const Literal literal : clause)
    if (!--uses_[variable_of(literal)])
      words_ -= std::exchange(values_[variable_of(literal)].table, {}).words();
}

std::optional<Counters::Value> Counters::joined(const Value& value, Budget& budget) {
  if (value.frame.second == kNone) return std::nullopt;
  const std::uint32_t size = groups_[value.frame.first].size + groups_[value.frame.second].size;
  if (size > block_.inputs.size()) return std::nullopt;  // The groups overlap.
  budget.spend(200 + 2 * value.table.words());
  // Some functions, such as parity, fit both ways. They follow the join that is there.
  const bool known = joins_.contains({value.frame, true});
  for (const bool reversed : {known, !known})
    if (std::optional<CountTable> table = value.table.gathered(reversed)) {
      const auto [place, is_new] = joins_.try_emplace({value.frame, reversed}, groups_.size());
      if (is_new) groups_.push_back({size, value.frame, reversed});
      return Value{{place->second, kNone}, std::move(*table)};
    }
  return std::nullopt;
}

Counters::Value& Counters::constraint_on(Frame frame) {
  const auto [place, is_new] = constraints_.try_emplace(frame);
  if (is_new) {
    place->second = {frame, all_true(frame)};
    words_ += place->second.table.words();
  }
  return place->second;
}

// None if it holds an input twice.
std::optional<Clause> Counters::literals_of(std::uint32_t group) const {
  Clause literals;
  std::vector<bool> seen(block_.inputs.size());
  for (std::vector<std::pair<std::uint32_t, bool>> stack{{group, false}}; !stack.empty();) {
    const auto [index, negated] = stack.back();
    stack.pop_back();
    if (const Group& each = groups_[index]; each.parts.first != kNone) {
      stack.emplace_back(each.parts.first, negated);
      stack.emplace_back(each.parts.second, negated != each.reversed);
    } else if (seen[index]) {
      return std::nullopt;
    } else {
      seen[index] = true;
      literals.push_back(positive(block_.inputs[index]) + negated);
    }
  }
  return literals;
}

}  // namespace ienerve::bdd
