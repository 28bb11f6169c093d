#include "search/counter.hpp"

#include "common/simd.hpp"

namespace ienerve::search {

Counter::Counter(const Problem& problem, const Elimination& elimination, const Options& options)
    : options_(options),
      shared_layout_(std::make_shared<Layout>(problem, elimination)),
      layout_(*shared_layout_),
      circuit_(options.records ? std::make_unique<compiled::Circuit>(problem.shown()) : nullptr),
      solver_(layout_.variables, options.learnt_limit),
      components_(layout_, circuit_.get()),
      brancher_(layout_, options, solver_.conflict_scores),
      truth_table_(layout_),
      frames_(1),
      sat_checks_due_(options.sat_checks) {
  for (const Clause& clause : layout_.short_clauses) solver_.add_clause(clause);
  for (std::size_t index = 0; index < layout_.long_clauses.size(); index++)
    solver_.add_clause(layout_.long_clauses[index]);

  if (options.lookahead) lookahead_.emplace(layout_, *options.lookahead);
  SparseBits everything;
  for (Variable variable = 0; variable < layout_.variables; variable++)
    insert(everything, variable);
  for (std::size_t index = 0; index < layout_.long_clauses.size(); index++)
    insert(everything, 64 * layout_.variable_words + index);
  std::vector<std::uint64_t> key(2 * everything.size() + 1);
  KeyWriter writer(key.data());
  for (const BitWord entry : everything) writer.append(entry);

  open_task({key.data(), writer.end()});
  if (circuit_) circuit_->open_gate();
  if (!solver_.refuted()) split_branch(solver_.trail());
}

void Counter::open_task(Key key) {
  stack_.list.clear();
  stack_.keys.resize(std::max(stack_.keys.size(), key.size() + 1));
  std::ranges::copy(key, stack_.keys.begin());
  depth_ = base_ = 0;
  Frame& root = top() = Frame{};
  root.last_branch = true;
  root.offered_variables = layout_.variables;
  root.keys_end = key.size();
  root.component = {0, std::uint32_t(key.size()), layout_.variables, 0};
}

bool Counter::run(Budget& budget, std::size_t most_bytes) {
  const std::size_t beside = cache_.workers() * bytes_beside_cache();
  if (beside > most_bytes + (1 << 22)) throw std::bad_alloc();
  cache_.set_memory(most_bytes - std::min(most_bytes, beside));
  if (offer_) enter_component(budget);
  with_fast_instructions([&] {
    const std::int64_t end = clock_ + options_.batch_ticks;
    while (clock_ < end && !is_counted() && !offer_ && !budget.exhausted()) {
      const std::int64_t spent = budget.spent();
      if (has_waiting_component())
        enter_component(budget);
      else
        close_branch(budget);
      if (cache_.is_shared() && clock_ >= next_commit_ && first_doubt_ == kNoDoubt) commit();
      budget.spend(std::exchange(work_, 0) + solver_.take_work());
      clock_ += budget.spent() - spent;
    }
  });
  if (!is_counted()) return false;
  settle_doubt();
  if (cache_.is_shared()) commit();
  if (circuit_) {
    circuit_->end_term(!top().product.is_zero());
    circuit_->root = circuit_->close_gate();
  }
  return true;
}

Counter::Statistics Counter::statistics() const {
  Statistics numbers = statistics_;
  numbers.conflicts += solver_.conflicts();
  return numbers;
}

std::size_t Counter::bytes_beside_cache() const {
  return 8 * stack_.keys.capacity() + solver_.bytes() + (circuit_ ? circuit_->bytes() : 0);
}

std::span<const Variable> Counter::variables_of(const Component& component) {
  scope_.clear();
  layout_.for_each_variable(stack_.key(component), [&](Variable each) { scope_.push_back(each); });
  return scope_;
}

void Counter::enter_component(Budget& budget) {
  const Component component = stack_.list.back();
  const bool was_offered = offer_.has_value();
  if (was_offered)
    offer_.reset();
  else if (make_offer(component))
    return;
  if (lookahead_ && look_ahead(component, was_offered, budget)) return;
  const std::optional<Variable> variable = brancher_.choose(stack_.key(component), work_);
  if (!variable) return decide_hidden_component(component, budget);
  open_frame(solver_.phase(*variable), was_offered);
  // Workers that took the branches of one component in the same order would do the same work.
  if (coin_ && costs_.expected_ticks(component) > options_.batch_ticks && (*coin_)() >> 8 & 1) {
    top().decision = negation(top().decision);
    top().has_model = false;
  }
  open_branch(budget);
}

// False if it finds nothing to split on.
bool Counter::look_ahead(const Component& component, bool was_offered, Budget& budget) {
  const Key key = stack_.key(component);
  if (!layout_.has_shown(key)) return false;
  std::optional<Variable> variable;
  if (top().only_implied) variable = lookahead_->choose(key);
  if (!variable) {
    statistics_.looks++;
    if (!lookahead_->examine(key, work_)) {
      stack_.list.pop_back();
      finish_component(component, 0);
      return true;
    }
    if (lookahead_->implied().empty() && !(variable = lookahead_->choose(key))) return false;
  }
  open_frame(variable ? positive(*variable) : lookahead_->implied()[0], was_offered);
  if (variable) {
    top().first_share = lookahead_->share_when_true(*variable);
  } else {
    top().only_implied = top().last_branch = true;
    top().finished = 0;
  }
  open_branch(budget);
  return true;
}

void Counter::open_frame(Literal decision, bool was_offered) {
  const Component component = stack_.list.back();
  statistics_.decisions++;
  stack_.list.pop_back();
  const bool has_model = top().has_model;
  const std::size_t keys_end = top().children_end;
  const std::uint32_t offered = was_offered ? component.variables : top().offered_variables;
  if (++depth_ == frames_.size()) frames_.emplace_back();
  Frame& frame = top();
  frame.component = component;
  frame.decision = decision;
  frame.first_share = 0.5;
  frame.only_implied = frame.last_branch = frame.is_in_doubt = false;
  frame.has_model = has_model;
  frame.first_child = stack_.list.size();
  frame.keys_end = keys_end;
  frame.started = clock_;
  frame.offered_variables = offered;
  if (circuit_) circuit_->open_gate();
}

bool Counter::make_offer(const Component& component) {
  const double ticks = costs_.expected_ticks(component);
  if (ticks < offer_ticks_per_variable * (component.variables + 20) ||
      component.variables > options_.offer_shrinkage * top().offered_variables ||
      !costs_.takes_turn(component))
    return false;
  offer_.emplace(layout_, stack_.key(component));
  offer_->expected_seconds = ticks * 1e-9;
  return true;
}

void Counter::accept(const Number& count, double seconds) {
  if (!offer_) throw std::logic_error("nothing is on offer");
  const Component component = stack_.list.back();
  stack_.list.pop_back();
  offer_.reset();
  costs_.note_accepted(component);
  clock_ += seconds * 1e9;
  finish_component(component, count);
}

// Under the projection such a component counts 1 or 0. If the budget ends first, it keeps waiting.
void Counter::decide_hidden_component(const Component& component, Budget& budget) {
  solver_.open_level();
  const sat::Verdict verdict = solver_.solve(variables_of(component), budget);
  solver_.backtrack(task_levels_ + depth_);
  if (verdict == sat::Verdict::unknown) return;
  stack_.list.pop_back();
  finish_component(component, verdict == sat::Verdict::satisfiable);
}

void Counter::open_branch(Budget& budget) {
  Frame& frame = top();
  const std::size_t trail_start = solver_.trail().size();
  if (propagate_decision(budget)) return split_branch(solver_.trail().subspan(trail_start));
  frame.product = 0;
}

// False if the branch has no model. Splitting is a poor way to find that out, so after it has
// happened the solver is asked first, for as long as it keeps finding such branches.
bool Counter::propagate_decision(Budget& budget) {
  Frame& frame = top();
  solver_.decide(frame.decision);
  if (!solver_.reassert()) return false;
  if (frame.only_implied)
    for (const Literal literal : lookahead_->implied()) {
      if (solver_.is_false(literal)) return false;
      if (!solver_.is_true(literal)) solver_.assume(literal);
    }
  if (!solver_.propagate()) {
    if (!lookahead_) solver_.learn(solver_.level());
    return false;
  }
  if (cache_.is_shared() && first_doubt_ != kNoDoubt && clock_ >= next_proof_ &&
      !clear_doubts(budget))
    return false;
  if (lookahead_ || !sat_checks_due_ || frame.has_model) return true;
  statistics_.checks++;
  const sat::Verdict verdict = solver_.solve(variables_of(frame.component), budget);
  frame.has_model = verdict == sat::Verdict::satisfiable;
  sat_checks_due_ =
      verdict == sat::Verdict::unsatisfiable ? options_.sat_checks : sat_checks_due_ - 1;
  return verdict != sat::Verdict::unsatisfiable;
}

void Counter::split_branch(std::span<const Literal> assigned) {
  Frame& frame = top();
  work_ += components_.split(stack_.key(frame.component), assigned, stack_, frame.keys_end,
                             frame.product);
  frame.children_end = stack_.list.size() > frame.first_child ? stack_.keys_end() : frame.keys_end;
  settle_known_components();
  frame.trail_end = solver_.trail().size();
  // The lookahead learns only where it asks whether hidden variables have a model.
  frame.is_in_doubt =
      stack_.list.size() > frame.first_child + 1 && (!lookahead_ || layout_.has_hidden);
  frame.cache_mark = cache_.mark();
  if (frame.is_in_doubt) first_doubt_ = std::min(first_doubt_, depth_);
}

// Multiplies in the new components that are tiny or cached. The rest wait, the smallest on top.
void Counter::settle_known_components() {
  Frame& frame = top();
  const auto fresh = std::span(stack_.list).subspan(frame.first_child);
  const auto is_tiny = [&](const Component& component) {
    return component.variables <= options_.truth_table_variables && !circuit_ &&
           truth_table_.can_count(stack_.key(component));
  };
  std::size_t waiting = 0;
  cache_.read([&](auto find) {
    for (Component& component : fresh) {
      component.hash = hash_of(stack_.key(component));
      cache_.prefetch(component.hash);
      work_ += 60 + 3 * component.key_words;
    }
    for (const Component& component : fresh) {
      const Key key = stack_.key(component);
      if (const std::optional<Cache::Hit> hit = find(key, component.hash)) {
        statistics_.cache_hits++;
        work_ += frame.product.limbs() * hit->words.size();
        if (circuit_)
          record_child(hit->words);
        else
          frame.product *= *hit;
      } else if (is_tiny(component)) {
        tiny_count_ = truth_table_.count(key, work_);
        frame.product *= tiny_count_;
        cache_.store(key, component.hash, tiny_count_);
      } else {
        fresh[waiting++] = component;
      }
    }
  });
  std::ranges::sort(fresh.first(waiting), std::greater<>(), &Component::variables);
  stack_.list.resize(frame.first_child + waiting);
}

// At the end of a branch.
void Counter::settle_doubt() {
  Frame& frame = top();
  if (std::exchange(frame.is_in_doubt, false) && frame.product.is_zero()) {
    statistics_.taken_back += cache_.mark() != frame.cache_mark;
    cache_.take_back_since(frame.cache_mark);
  }
  if (first_doubt_ == depth_) first_doubt_ = kNoDoubt;
}

void Counter::close_branch(Budget& budget) {
  Frame& frame = top();
  settle_doubt();
  stack_.list.resize(frame.first_child);
  solver_.backtrack(task_levels_ + depth_ - 1);
  work_ += 40 + frame.product.limbs();
  if (circuit_) circuit_->end_term(!frame.product.is_zero());
  if (!frame.last_branch) {
    std::swap(frame.finished, frame.product);
    frame.decision = negation(frame.decision);
    frame.last_branch = true;
    frame.has_model = false;
    return open_branch(budget);
  }
  if (circuit_)
    frame.finished = circuit_->close_gate();
  else
    frame.finished += frame.product;
  costs_.record(frame.component, clock_ - frame.started);
  depth_--;
  finish_component(frame.component, frame.finished);
}

void Counter::record_child(std::span<const Limb> node) {
  if (node.empty())
    top().product = 0;
  else
    circuit_->add(node[0]);
}

void Counter::finish_component(const Component& component, const Number& count) {
  if (count.is_zero()) sat_checks_due_ = options_.sat_checks;
  work_ += 60 + top().product.limbs() * count.limbs();
  if (circuit_)
    record_child(count.real().magnitude());
  else
    top().product *= count;
  remember(stack_.key(component), component.hash, count);
}

void Counter::remember(Key key, std::uint32_t hash, const Number& count) {
  if (cache_.store(key, hash, count)) return;
  statistics_.evictions++;
  cache_.evict(marks());
  cache_.store(key, hash, count);
}

std::vector<Cache::Mark*> Counter::marks() {
  std::vector<Cache::Mark*> found;
  for (std::size_t depth = first_doubt_; depth <= depth_; depth++)
    if (frames_[depth].is_in_doubt) found.push_back(&frames_[depth].cache_mark);
  return found;
}

void Counter::shrink(std::size_t most_bytes) {
  const std::size_t beside = cache_.workers() * bytes_beside_cache();
  if (beside > most_bytes) throw std::bad_alloc();
  cache_.set_memory(most_bytes - beside);
  cache_.shrink(marks());
}

}  // namespace ienerve::search
