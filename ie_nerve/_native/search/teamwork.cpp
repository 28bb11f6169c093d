// What the search does as one of several workers. No task lies inside a branch that is in doubt,
// so all that lies outside a task has a model, and learnt clauses cut nothing from its count.
#include "search/counter.hpp"

namespace ienerve::search {
namespace {

// Setting a task up, and proofs, may take at most one part in so many of the work.
constexpr std::int64_t kOverheadRatio = 16;

}  // namespace

Counter::Statistics& Counter::Statistics::operator+=(const Statistics& other) {
  decisions += other.decisions, conflicts += other.conflicts, cache_hits += other.cache_hits;
  evictions += other.evictions, taken_back += other.taken_back, checks += other.checks;
  looks += other.looks, proofs += other.proofs;
  return *this;
}

// It starts with all that the first has learnt.
Counter::Counter(Counter& first, std::size_t seat)
    : offer_ticks_per_variable(first.offer_ticks_per_variable),
      options_(first.options_),
      shared_layout_(first.shared_layout_),
      layout_(first.layout_),
      solver_(first.solver_),
      components_(layout_, nullptr),
      brancher_(layout_, options_, solver_.conflict_scores),
      truth_table_(layout_),
      cache_(first.cache_, first.marks()),
      frames_(1),
      sat_checks_due_(options_.sat_checks),
      costs_(first.costs_),
      coin_(seat) {
  if (options_.records) throw std::logic_error("a search that records works alone");
  if (options_.lookahead) lookahead_.emplace(layout_, *options_.lookahead);
  statistics_.conflicts -= solver_.conflicts();
}

void Counter::begin(const Task& task, Budget& budget) {
  solver_.backtrack(0);
  solver_.settle_units();
  const auto assume = [&](Literal literal) {
    if (solver_.is_assigned(variable_of(literal))) return solver_.is_true(literal);
    solver_.decide(literal);
    return solver_.propagate();
  };
  const bool is_consistent = !solver_.refuted() && std::ranges::all_of(task.literals, assume) &&
                             (task.decision == kNoDecision || assume(task.decision));
  task_levels_ = solver_.level();
  open_task(task.key);
  if (is_consistent) split_branch(solver_.trail());
  const std::int64_t ticks = std::exchange(work_, 0) + solver_.take_work();
  budget.spend(ticks);
  next_donation_ = clock_ + std::min(kOverheadRatio * ticks, 100 * options_.batch_ticks);
}

Counter::Task Counter::task_at(const Frame& parent, const Component& component,
                               Literal decision) const {
  const Key key = stack_.key(component);
  const auto literals = solver_.trail().first(parent.trail_end);
  return {{key.begin(), key.end()}, {literals.begin(), literals.end()}, decision};
}

void Counter::donate(parallel::WorkTree<Task>::Donation& donation) {
  if (clock_ < next_donation_) return;
  while (!donation.has_given && base_ < std::min(depth_, first_doubt_)) {
    const Frame& outer = frames_[base_];
    Frame& inner = frames_[++base_];
    donation.multiply_by(outer.product);
    for (std::size_t place = outer.first_child; place < inner.first_child; place++)
      donation.give(task_at(outer, stack_.list[place], kNoDecision), 0.5);
    donation.add_to(inner.last_branch ? inner.finished : 0, stack_.key(inner.component));
    if (inner.last_branch)
      donation.note_finished(first_share(inner));
    else
      donation.give(task_at(outer, inner.component, negation(inner.decision)),
                    1 - inner.first_share);
    inner.last_branch = true;
    inner.finished = 0;
  }
}

// A model of all that lies inside the outermost doubt is one of every waiting component. False if
// there is none with this decision.
bool Counter::clear_doubts(Budget& budget) {
  const std::int64_t before = budget.spent();
  const auto scope = variables_of(frames_[first_doubt_].component);
  const sat::Verdict verdict = solver_.solve(scope, budget, proof_conflicts_);
  next_proof_ =
      clock_ + std::min(kOverheadRatio, options_.batch_ticks / 1000) * (budget.spent() - before);
  if (verdict == sat::Verdict::unknown && !budget.exhausted())
    proof_conflicts_ += proof_conflicts_ / 2;
  if (verdict != sat::Verdict::satisfiable) return verdict == sat::Verdict::unknown;
  statistics_.proofs++;
  for (std::size_t depth = std::exchange(first_doubt_, kNoDoubt); depth < depth_; depth++)
    frames_[depth].is_in_doubt = false;
  top().has_model = true;
  commit();
  return true;
}

void Counter::commit() {
  work_ += cache_.commit();
  next_commit_ = clock_ + options_.batch_ticks / 2;
  next_proof_ = std::max(next_proof_, clock_ + options_.batch_ticks);
}

}  // namespace ienerve::search
