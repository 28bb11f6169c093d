#include "bdd/sifter.hpp"

#include <algorithm>
#include <bit>

namespace ienerve::bdd {

Sifter::Sifter(Manager& manager, std::span<const Edge> roots, double most_growth)
    : manager_(manager), most_growth_(most_growth), holders_(manager.nodes_.size()) {
  manager.collect(roots);
  for (const Edge root : roots) holders_[root / 2]++;
  for (const Edge edge : manager.reachable(roots)) {
    holders_[manager.low(edge) / 2]++;
    holders_[manager.high(edge) / 2]++;
  }
  const auto size = [&](Variable each) { return manager.tables_[each].size; };
  for (Variable each = 0; each < manager.variables(); each++)
    if (size(each) > 1) waiting_.push_back(each);
  std::ranges::stable_sort(waiting_, {}, size);
}

bool Sifter::run(Budget& budget) {
  const std::uint32_t last = manager_.variables() - 1;
  while (!waiting_.empty()) {
    if (budget.exhausted()) return false;
    const std::uint32_t level = manager_.levels_[waiting_.back()];
    if (turns_ < 0) {
      turns_ = 0;
      downwards_ = level > last / 2;
      best_level_ = start_level_ = level;
      best_size_ = manager_.nodes();
    } else if (manager_.nodes() < best_size_) {
      best_level_ = level;
      best_size_ = manager_.nodes();
    }

    const bool on_new_ground =
        !turns_ || (downwards_ ? level > start_level_ : level < start_level_);
    if (turns_ == 2 && level == best_level_) {
      waiting_.pop_back();
      turns_ = -1;
    } else if (turns_ == 2) {
      swap_with_next(level < best_level_ ? level : level - 1, budget);
    } else if (level == (downwards_ ? last : 0) ||
               (on_new_ground && manager_.nodes() > most_growth_ * best_size_)) {
      turns_++;
      downwards_ = !downwards_;
    } else {
      swap_with_next(downwards_ ? level : level - 1, budget);
    }
  }
  return true;
}

template <class Leaves>
void Sifter::take(Variable variable, Leaves leaves) {
  Manager::Table& table = manager_.tables_[variable];
  if (table.chains.size() > 8 * table.size + 8)
    manager_.rehash(table, std::bit_ceil(table.size + 4));
  taken_.clear();
  for (std::uint32_t& chain : table.chains)
    for (std::uint32_t* link = &chain; *link;) {
      std::uint32_t& next = manager_.nodes_[*link].next;
      if (leaves(*link)) {
        taken_.push_back(*link);
        *link = next;
      } else {
        link = &next;
      }
    }
  table.size -= taken_.size();
}

Edge Sifter::held_node(Variable variable, Edge low, Edge high) {
  const std::size_t before = manager_.nodes();
  const Edge edge = manager_.node(variable, low, high);
  if (manager_.nodes() > before) {
    holders_.resize(manager_.nodes_.size());
    holders_[low / 2]++;
    holders_[high / 2]++;
  }
  holders_[edge / 2]++;
  return edge;
}

void Sifter::swap_with_next(std::uint32_t level, Budget& budget) {
  Manager& all = manager_;
  const Variable upper = all.at_level_[level], lower = all.at_level_[level + 1];
  std::swap(all.at_level_[level], all.at_level_[level + 1]);
  std::swap(all.levels_[upper], all.levels_[lower]);
  budget.spend(30 + 12 * all.tables_[upper].size);

  const auto is_lower = [&](Edge edge) { return all.variable(edge) == lower; };
  take(upper, [&](std::uint32_t index) {
    return is_lower(all.nodes_[index].low) || is_lower(all.nodes_[index].high);
  });
  if (taken_.empty()) return;
  budget.spend(70 * taken_.size() + 10 * all.tables_[lower].size);
  for (const std::uint32_t index : taken_) {
    const Edge low = all.nodes_[index].low, high = all.nodes_[index].high;
    const Edge when_false =
        held_node(upper, is_lower(low) ? all.low(low) : low, is_lower(high) ? all.low(high) : high);
    const Edge when_true = held_node(upper, is_lower(low) ? all.high(low) : low,
                                     is_lower(high) ? all.high(high) : high);
    holders_[low / 2]--;
    holders_[high / 2]--;
    all.nodes_[index] = {lower, when_false, when_true, 0};
    all.link(index);
  }

  // The children of a node that goes are held by the new nodes, so nothing goes with it.
  take(lower, [&](std::uint32_t index) { return !holders_[index]; });
  for (const std::uint32_t index : taken_) {
    holders_[all.nodes_[index].low / 2]--;
    holders_[all.nodes_[index].high / 2]--;
    all.release(index);
  }
}

}  // namespace ienerve::bdd
