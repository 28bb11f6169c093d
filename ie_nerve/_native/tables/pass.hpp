// One pass of bucket elimination. Each table and clause waits in the bucket of its lowest variable,
// which is eliminated first.
#pragma once

#include <cmath>
#include <deque>
#include <optional>

#include "common/budget.hpp"
#include "tables/number_table.hpp"
#include "tables/plan.hpp"
#include "tables/rounded_table.hpp"
#include "tables/table.hpp"

namespace ienerve::tables {

struct OutOfWork {};

// Unless the plan is for a count, it keeps its tables, and the products that made them.
template <class Table>
class Pass {
 public:
  using Index = std::uint32_t;

  struct Step {
    Index left, right, result;
    std::span<const Clause> clauses;
    Scope scope;
    Fold fold;
  };

  // Throws OutOfWork, and std::bad_alloc rather than pass the control's memory.
  Pass(const Plan& plan, const std::vector<Literal>& fixed, Budget& budget)
      : plan_(plan),
        keeps_tables_(plan.purpose.goal != Purpose::Goal::count),
        buckets_(plan.kinds.size()),
        clauses_(plan.kinds.size()) {
    std::vector<bool> is_true(plan.weights.size());
    for (const Literal literal : fixed) {
      is_true[literal] = true;
      fixed_weight *= plan.weights[literal];
    }
    for (Clause clause : plan.clauses) {
      if (std::ranges::any_of(clause, [&](Literal each) -> bool { return is_true[each]; }))
        continue;
      std::erase_if(clause, [&](Literal each) -> bool { return is_true[negation(each)]; });
      if (clause.empty()) {
        fixed_weight = 0;
        return;
      }
      clauses_[variable_of(clause[0])].push_back(std::move(clause));
    }
    count = fixed_weight;
    // Weights that cancel leave marginals, so those go on after a factor of 0.
    for (Variable variable = 0; variable < buckets_.size(); variable++) {
      if (count.is_zero() && plan.purpose.goal != Purpose::Goal::marginals) return;
      if (!is_true[positive(variable)] && !is_true[negative(variable)]) sum_out(variable, budget);
    }
  }
  Pass(const Pass&) = delete;

  const Table& table(Index index) const { return *tables_[index]; }
  void drop(Index index) {
    live_bytes_ -= tables_[index]->bytes();
    tables_[index].reset();
    vacant_.push_back(index);
  }
  Index constant(Scope scope, std::span<const Number> entries) {
    return store(Table(std::move(scope), entries));
  }
  Index one() { return constant({}, std::array{Number(1)}); }
  Index weights_of(Variable variable) {
    return constant({variable}, std::array{plan_.weights[negative(variable)],
                                           plan_.weights[positive(variable)]});
  }

  Index product(Index left, Index right, std::span<const Clause> clauses, const Scope& scope,
                Fold fold, Budget& budget) {
    const Product<Table> product{table(left), table(right), clauses, scope, fold};
    const double entries = std::ldexp(1, product.result_variables());
    const Demand each = demand(product);
    if (live_bytes_ + each.bytes * entries > budget.control().memory()) throw std::bad_alloc();
    budget.spend(600 + entries * each.nanoseconds);
    if (budget.exhausted()) throw OutOfWork();
    Table result = multiply(product, budget.control());
    if (entries > 64 && budget.control().stopped()) throw OutOfWork();
    return store(std::move(result));
  }

  // The count is the weight of the fixed literals times the one entry of each root.
  Number fixed_weight = 1, count;
  std::vector<Index> roots;
  std::vector<Step> steps;

 private:
  static constexpr std::size_t kMostBorrowed = 32;

  static Scope united(const Scope& left, const Scope& right) {
    Scope both;
    both.reserve(left.size() + right.size());
    std::ranges::set_union(left, right, std::back_inserter(both), std::greater<>());
    return both;
  }

  Index store(Table table) {
    live_bytes_ += table.bytes();
    if (vacant_.empty()) {
      vacant_.push_back(tables_.size());
      tables_.emplace_back();
    }
    const Index index = vacant_.back();
    vacant_.pop_back();
    tables_[index].emplace(std::move(table));
    return index;
  }

  Index take_step(Index left, Index right, std::span<const Clause> clauses, Scope scope, Fold fold,
                  Budget& budget) {
    const Index result = product(left, right, clauses, scope, fold, budget);
    // Hidden variables go first, and their tables only say where a model exists.
    if (keeps_tables_ && plan_.kinds[scope.back()] != Plan::Kind::hidden) {
      steps.push_back({left, right, result, clauses, std::move(scope), fold});
    } else {
      drop(left);
      drop(right);
    }
    return result;
  }

  // Multiplies the smallest table into the partner that it widens least, until two are left.
  void merge_down_to_two(std::vector<Index>& bucket, Budget& budget) {
    const auto wider = [&](Index left, Index right) {
      const Scope &first = table(left).scope, &second = table(right).scope;
      return first.size() != second.size() ? first.size() > second.size() : first > second;
    };
    std::ranges::sort(bucket, wider);
    while (bucket.size() > 2) {
      const Index smallest = bucket.back();
      bucket.pop_back();
      const auto scope_with = [&](Index each) {
        return united(table(each).scope, table(smallest).scope);
      };
      const auto partner = std::ranges::min_element(
          bucket.rbegin(), bucket.rbegin() + std::min(plan_.tuning.partners_tried, bucket.size()),
          {}, [&](Index each) { return scope_with(each).size(); });
      const Index merged =
          take_step(smallest, *partner, {}, scope_with(*partner), Fold::keep, budget);
      bucket.erase(partner.base() - 1);
      bucket.insert(std::ranges::upper_bound(bucket, merged, wider), merged);
    }
    while (bucket.size() < 2) bucket.push_back(one());
  }

  // A clause may be applied twice. Early, it spares the products that it would later make 0.
  void borrow_clauses(const Scope& scope) {
    const auto is_inside = [&](Literal each) {
      return std::ranges::count(scope, variable_of(each));
    };
    for (const Variable later : std::span(scope).first(scope.size() - 1))
      if (clauses_[later].size() <= kMostBorrowed)
        for (const Clause& clause : clauses_[later])
          if (std::ranges::all_of(clause, is_inside)) clauses_[scope.back()].push_back(clause);
  }

  void sum_out(Variable variable, Budget& budget) {
    std::vector<Index> bucket = std::move(buckets_[variable]);
    const Plan::Kind kind = plan_.kinds[variable];
    const bool is_weighted =
        !plan_.weights[negative(variable)].is_one() || !plan_.weights[positive(variable)].is_one();
    // A variable's marginals are read from the right factor, which must therefore hold it.
    const bool lacks_holder = plan_.purpose.goal == Purpose::Goal::marginals && bucket.size() < 2;
    if (kind == Plan::Kind::shown && (is_weighted || lacks_holder))
      bucket.push_back(weights_of(variable));
    if (lacks_holder && bucket.size() == 1)
      bucket.insert(bucket.begin(), one());
    else
      merge_down_to_two(bucket, budget);

    Scope scope = united(table(bucket[0]).scope, table(bucket[1]).scope);
    scope.push_back(variable);
    for (const Clause& clause : clauses_[variable])
      for (const Literal literal : clause) scope.push_back(variable_of(literal));
    std::ranges::sort(scope, std::greater<>());
    scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    if constexpr (std::is_same_v<Table, tables::Table>)
      if (std::min(table(bucket[0]).limbs(), table(bucket[1]).limbs()) > 1) borrow_clauses(scope);

    const Fold fold = kind == Plan::Kind::shown    ? Fold::add
                      : kind == Plan::Kind::hidden ? Fold::either
                                                   : Fold::subtract;
    const Index result =
        take_step(bucket[0], bucket[1], clauses_[variable], std::move(scope), fold, budget);
    if (!table(result).scope.empty()) return buckets_[table(result).scope.back()].push_back(result);
    count *= table(result).entry(0);
    keeps_tables_ ? roots.push_back(result) : drop(result);
  }

  const Plan& plan_;
  const bool keeps_tables_;
  std::deque<std::optional<Table>> tables_;
  std::vector<Index> vacant_;
  std::vector<std::vector<Index>> buckets_;
  std::vector<std::vector<Clause>> clauses_;
  double live_bytes_ = 0;
};

}  // namespace ienerve::tables
