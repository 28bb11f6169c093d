#include "bdd/compiler.hpp"

#include <algorithm>

namespace ienerve::bdd {

Compiler::Compiler(Block block, const CompilerOptions& options, CompilerStatistics& statistics)
    : block_(std::move(block)),
      options_(options),
      statistics_(statistics),
      manager_(block_.inputs.size()),
      next_sifting_(options.first_sifting),
      uses_(block_.inputs.size() + block_.steps.size()),
      turns_(block_.inputs.size(), block_.quantified.size()),
      holders_(block_.inputs.size()),
      buckets_(block_.quantified.size() + 1) {
  manager_.node_limit = options.first_collection;
  for (Variable input = 0; input < block_.inputs.size(); input++) {
    values_.push_back(manager_.of_literal(positive(input)));
    input_named_[block_.inputs[input]] = input;
  }
  for (std::size_t index = 0; index < block_.clauses.size(); index++)
    for (const Literal literal : block_.clauses[index]) uses_[variable_of(literal)]++;
  for (std::size_t turn = 0; turn < block_.quantified.size(); turn++)
    turns_[block_.quantified[turn]] = turn;
}

std::optional<Bdd> Compiler::run(Budget& budget, std::size_t most_bytes) {
  const std::size_t most_nodes =
      std::min<std::size_t>(most_bytes / Manager::kBytesPerNode, 1 << 30);
  manager_.budget = &budget;
  while (!budget.exhausted()) {
    const std::int64_t before = budget.spent();
    if (sifter_) {
      if (sifter_->run(budget)) {
        sifter_.reset();
        next_sifting_ = std::max(options_.first_sifting, 2 * manager_.nodes());
      }
      sifting_ticks_ += budget.spent() - before;
      continue;
    }
    manager_.node_limit = std::min(manager_.node_limit, most_nodes);
    try {
      while (step_ < block_.steps.size()) take_step();
      for (; import_ < block_.imports.size(); import_++) import_function(*block_.imports[import_]);
      for (; bucket_ < buckets_.size(); bucket_++) empty_bucket();
      statistics_.most_nodes = std::max(statistics_.most_nodes, manager_.nodes());
      return extract(manager_, conjunction_, block_.inputs);
    } catch (const NodeLimit&) {
      make_room(most_nodes);
    } catch (const OutOfWork&) {
    }
    building_ticks_ += budget.spent() - before;
  }
  return std::nullopt;
}

double Compiler::progress() const {
  const double tasks = block_.steps.size() + block_.imports.size() + buckets_.size();
  return (step_ + import_ + bucket_) / tasks;
}

void Compiler::take_step() {
  const Block::Step step = block_.steps[step_];
  for (; clause_ < step.end; clause_++, operations_++) {
    const std::span<const Literal> clause = block_.clauses[clause_];
    for (; literal_ < clause.size(); literal_++, operations_++) {
      const Literal literal = clause[literal_];
      disjunction_ =
          manager_.bdd_or(disjunction_, values_[variable_of(literal)] ^ is_negative(literal));
    }
    conjunction_ = manager_.bdd_and(conjunction_, disjunction_);
    for (const Literal literal : clause)
      if (!--uses_[variable_of(literal)]) values_[variable_of(literal)] = kTrue;
    manager_.budget->spend(15 * clause.size());
    literal_ = 0;
    disjunction_ = kFalse;
  }
  if (step.is_claim && conjunction_ != kTrue) throw FalseClaim();
  step.is_gate ? values_.push_back(conjunction_) : add_factor(conjunction_);
  conjunction_ = kTrue;
  step_++;
}

void Compiler::import_function(const Bdd& bdd) {
  // A symmetric function's literals are placed once, since reordering may come in between.
  if (imported_.empty()) {
    imported_ = {kFalse, kTrue};
    importing_.clear();
    for (const Literal literal : bdd.literals)
      importing_.push_back(positive(input_named_.at(variable_of(literal))) + is_negative(literal));
    if (bdd.symmetric)
      std::ranges::sort(importing_, {},
                        [&](Literal each) { return manager_.level_of(variable_of(each)); });
  }
  for (; imported_.size() < bdd.nodes.size(); operations_++) {
    const Bdd::Node node = bdd.nodes[imported_.size()];
    imported_.push_back(
        manager_.ite(importing_[node.level], imported_[node.high], imported_[node.low]));
  }
  add_factor(imported_[bdd.root]);
  imported_.clear();
}

void Compiler::add_factor(Edge edge) {
  if (edge == kTrue) return;
  const std::vector<Edge> nodes = manager_.reachable({&edge, 1});
  Factor factor{edge, nodes.size(), {}};
  std::vector<bool> seen(turns_.size());
  std::size_t first = buckets_.size() - 1;
  for (const Edge node : nodes) {
    const Variable variable = manager_.variable(node);
    if (seen[variable] || turns_[variable] == buckets_.size() - 1) continue;
    seen[variable] = true;
    holders_[variable]++;
    factor.quantified.push_back(variable);
    first = std::min<std::size_t>(first, turns_[variable]);
  }
  buckets_[first].push_back(std::move(factor));
}

// Besides the bucket's own variable, all go that no other factor depends on.
void Compiler::empty_bucket() {
  std::vector<Factor>& bucket = buckets_[bucket_];
  const bool is_last = bucket_ + 1 == buckets_.size();
  if (!leaving_) {
    leaving_.emplace();
    for (const Factor& factor : bucket)
      for (const Variable variable : factor.quantified)
        if (!--holders_[variable]) leaving_->push_back(variable);
    // The last is taken from the deepest level up, so that each factor only adds to the top.
    std::ranges::stable_sort(bucket, std::greater<>(), [&](const Factor& each) {
      return is_last ? std::size_t{~manager_.level(each.edge)} : each.size;
    });
  }
  for (; !bucket.empty(); bucket.pop_back(), operations_++)
    conjunction_ = bucket.size() > 1 ? manager_.bdd_and(conjunction_, bucket.back().edge)
                                     : manager_.and_exists(*leaving_, conjunction_, bucket[0].edge);
  leaving_.reset();
  if (!is_last) add_factor(std::exchange(conjunction_, kTrue));
}

void Compiler::make_room(std::size_t most_nodes) {
  std::vector<Edge> roots{conjunction_, disjunction_};
  roots.insert(roots.end(), values_.begin(), values_.end());
  roots.insert(roots.end(), imported_.begin(), imported_.end());
  for (const std::vector<Factor>& bucket : buckets_)
    for (const Factor& factor : bucket) roots.push_back(factor.edge);
  statistics_.most_nodes = std::max(statistics_.most_nodes, manager_.nodes());
  statistics_.collections++;
  manager_.collect(roots);

  const bool is_stuck = std::exchange(collected_at_, operations_) == operations_;
  if ((is_stuck && manager_.node_limit >= most_nodes) || 1.25 * manager_.nodes() > most_nodes)
    throw std::bad_alloc();
  const bool is_due = (is_stuck ? manager_.node_limit : manager_.nodes()) >= next_sifting_;
  manager_.node_limit =
      std::max(is_stuck ? 3 * manager_.node_limit : manager_.node_limit, 4 * manager_.nodes());
  if (is_due && sifting_ticks_ < options_.sifting_ratio * building_ticks_) {
    statistics_.siftings++;
    sifter_.emplace(manager_, roots, options_.most_growth);
  }
}

}  // namespace ienerve::bdd
