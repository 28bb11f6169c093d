#include "cover/rows.hpp"

#include <stdexcept>

namespace ienerve::cover {
namespace {

// A literal's consequences spare the solver many failures, but all of them together could be
// quadratic in the variables.
constexpr std::size_t kMostImplied = 1 << 24;

Lanes bit_of(std::size_t row) { return Lanes{1} << row % 64; }

}  // namespace

Rows::Rows(sat::Oracle& oracle, Variable shown, compiled::Random& random, Budget& budget)
    : oracle_(oracle), shown_(shown), random_(random), budget_(budget) {
  const std::size_t most = std::min(kMostImplied, budget.control().memory() / 32);
  std::size_t stored = 0;
  for (Literal literal = 0; literal < 2 * shown; literal++) {
    const Clause own = stored < most ? consequences({&literal, 1}).value_or(Clause()) : Clause();
    implied_.append(own);
    stored += own.size();
  }
  lay_out(1);
}

std::optional<Clause> Rows::consequences(Tuple tuple) {
  const std::size_t units = oracle_.trail().size();
  std::optional<Clause> found = Clause();
  for (const Literal literal : tuple) {
    if (!oracle_.is_assigned(variable_of(literal))) oracle_.decide(literal);
    if (oracle_.is_true(literal) && oracle_.propagate()) continue;
    found.reset();
    break;
  }
  for (const Literal literal : oracle_.trail().subspan(units))
    if (found && variable_of(literal) < shown_) found->push_back(literal);
  oracle_.backtrack(0);
  budget_.spend(oracle_.take_work());
  if (budget_.exhausted()) throw Stopped();
  return found;
}

bool Rows::solve(Tuple assumed) {
  const sat::Verdict verdict = oracle_.ask(assumed, budget_);
  if (verdict == sat::Verdict::unknown || budget_.exhausted()) throw Stopped();
  return verdict == sat::Verdict::satisfiable;
}

void Rows::prefer_random_values() {
  Lanes bits = 0;
  for (Variable variable = 0; variable < shown_; variable++, bits >>= 1) {
    if (variable % 64 == 0) bits = random_.fair();
    oracle_.set_phase(positive(variable) + bits % 2);
  }
}

bool Rows::is_possible(Tuple tuple) {
  prefer_random_values();
  return solve(tuple);
}

void Rows::append(Tuple tuple) {
  if (rows_.size() == 64 * stride_) lay_out(2 * stride_);
  rows_.emplace_back();
  take_witness(rows_.size() - 1);
  pin(rows_.size() - 1, tuple);
}

void Rows::take_witness(std::size_t row) {
  std::vector<bool>& witness = rows_[row].witness;
  const bool is_new = witness.empty();
  witness.resize(oracle_.variables());
  for (Variable variable = 0; variable < witness.size(); variable++) {
    const Literal literal = oracle_.in_model(variable);
    if (!is_new && witness[variable] != is_negative(literal)) continue;
    witness[variable] = !is_negative(literal);
    if (variable >= shown_) continue;
    witnessed_[literal * stride_ + row / 64] |= bit_of(row);
    witnessed_[negation(literal) * stride_ + row / 64] &= ~bit_of(row);
  }
  budget_.spend(3 * witness.size());
}

void Rows::mark(std::size_t row, Literal literal) {
  pinned_[literal * stride_ + row / 64] |= bit_of(row);
  for (const Literal each : implied_[literal]) pinned_[each * stride_ + row / 64] |= bit_of(row);
  budget_.spend(10 + 2 * implied_[literal].size());
}

void Rows::pin(std::size_t row, Tuple tuple) {
  for (const Literal literal : tuple) {
    if (pinned(literal)[row / 64] & bit_of(row)) continue;
    rows_[row].pins.push_back(literal);
    mark(row, literal);
  }
}

bool Rows::try_pin(std::size_t row, Tuple tuple) {
  const std::vector<bool>& witness = rows_[row].witness;
  assumed_ = rows_[row].pins;
  assumed_.insert(assumed_.end(), tuple.begin(), tuple.end());
  for (Variable variable = 0; variable < witness.size(); variable++)
    oracle_.set_phase(positive(variable) + !witness[variable]);
  budget_.spend(witness.size());
  if (solve(assumed_)) {
    take_witness(row);
    pin(row, tuple);
    return true;
  }
  // Where one literal is to blame, the pins imply its negation.
  Clause blamed;
  for (const Literal literal : tuple)
    if (std::ranges::count(oracle_.core(), literal) && !(pinned(literal)[row / 64] & bit_of(row)))
      blamed.push_back(literal);
  if (blamed.size() == 1) mark(row, negation(blamed[0]));
  return false;
}

void Rows::start_again(std::span<const std::size_t> kept) {
  const std::vector<Row> old = std::exchange(rows_, {});
  std::ranges::fill(pinned_, 0);
  std::ranges::fill(witnessed_, 0);
  for (const std::size_t row : kept) {
    if (!is_possible(old[row].pins)) throw std::logic_error("a row has lost its witness");
    append({});
  }
}

void Rows::lay_out(std::size_t stride) {
  const std::size_t literals = 2 * std::size_t{shown_};
  budget_.control().check_room(8 * stride * (3 * literals + oracle_.variables()));
  for (std::vector<Lanes>* bits : {&pinned_, &witnessed_}) {
    std::vector<Lanes> wider(literals * stride);
    for (std::size_t at = 0; at < bits->size(); at++)
      wider[at / stride_ * stride + at % stride_] = (*bits)[at];
    *bits = std::move(wider);
  }
  stride_ = stride;
}

}  // namespace ienerve::cover
