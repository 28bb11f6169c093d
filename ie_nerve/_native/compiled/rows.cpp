#include "compiled/rows.hpp"

#include <stdexcept>

namespace ienerve::compiled {

std::size_t Rows::append(std::string& cells, std::size_t most, Budget& budget) {
  std::size_t count = 0;
  for (; count < most && !finished_; count++) {
    const Step step = find_row(budget);
    finished_ = step == Step::finished;
    if (step != Step::found) break;
    cells += row_;
    budget.spend(2 * row_.size());
  }
  return count;
}

CircuitRows::CircuitRows(const Circuit& circuit)
    : Rows(circuit.leaves.variables), circuit_(circuit), is_empty_row_due_(circuit.root == kTrue) {
  if (circuit.is_gate(circuit.root)) choices_.push_back({circuit.terms(circuit.root), 0, 1});
}

// The latest choice takes its next term, and all gates after it take their first.
Rows::Step CircuitRows::find_row(Budget&) {
  if (std::exchange(is_empty_row_due_, false)) return Step::found;
  if (choices_.empty()) return Step::finished;
  auto [terms, first, end] = choices_.back();
  choices_.pop_back();
  waiting_.resize(end);
  const Leaves leaves = circuit_.leaves;
  while (true) {
    const Term term = *terms;
    if (!(++terms).empty()) choices_.push_back({terms, first, std::uint32_t(waiting_.size())});
    for (const Node factor : term)
      if (circuit_.is_gate(factor))
        waiting_.push_back({factor, std::exchange(first, waiting_.size())});
      else if (leaves.is_literal(factor))
        row_[variable_of(leaves.literal(factor))] = !is_negative(leaves.literal(factor));
      else
        row_[leaves.free_variable(factor)] = kEither;
    if (!first) return Step::found;
    terms = circuit_.terms(waiting_[first].gate);
    first = waiting_[first].next;
  }
}

MappedRows::MappedRows(Clause sources, std::size_t source_width, bool as_models)
    : Rows(sources.size()),
      sources_(std::move(sources)),
      targets_(source_width,
               [&](auto emit) {
                 for (Variable target = 0; target < sources_.size(); target++)
                   emit(variable_of(sources_[target]), target);
               }),
      as_models_(as_models) {}

void MappedRows::load(std::string prefix, std::string cells, std::size_t rows) {
  if (prefix.size() > targets_.size() || cells.size() != rows * (targets_.size() - prefix.size()))
    throw std::invalid_argument("the cells do not fill the rows");
  prefix_ = std::move(prefix);
  cells_ = std::move(cells);
  rows_ = rows;
  next_ = 0;
  split_.clear();
  finished_ = false;
}

void MappedRows::write(Variable source, char cell) {
  source_[source] = cell;
  for (const Variable target : targets_[source])
    row_[target] = cell == kEither ? cell : cell ^ is_negative(sources_[target]);
}

Rows::Step MappedRows::find_row(Budget&) {
  for (const Variable source : split_) {
    write(source, !source_[source]);
    if (source_[source]) return Step::found;
  }
  split_.clear();
  if (next_ == rows_) return Step::finished;
  const std::size_t width = targets_.size() - prefix_.size();
  (source_ = prefix_).append(cells_, width * next_++, width);
  for (Variable source = targets_.size(); source--;) {
    const bool splits = source_[source] == kEither && targets_[source].size() > !as_models_;
    if (splits) split_.push_back(source);
    write(source, splits ? 0 : source_[source]);
  }
  return Step::found;
}

}  // namespace ienerve::compiled
