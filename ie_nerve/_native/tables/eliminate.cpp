// Each table and clause waits in the bucket of its lowest variable, which is eliminated first.
#include "tables/eliminate.hpp"

#include <cmath>

#include "tables/number_table.hpp"
#include "tables/rounded_table.hpp"
#include "tables/table.hpp"

namespace ienerve::tables {
namespace {

Scope united(const Scope& left, const Scope& right) {
  Scope both;
  both.reserve(left.size() + right.size());
  std::ranges::set_union(left, right, std::back_inserter(both), std::greater<>());
  return both;
}

template <class Table>
class Pass {
 public:
  Pass(const Plan& plan, Budget& budget)
      : plan_(plan), budget_(budget), tables_(plan.kinds.size()), clauses_(plan.kinds.size()) {}

  std::optional<Number> run(const std::vector<Literal>& fixed) {
    std::vector<bool> is_true(plan_.weights.size());
    for (const Literal literal : fixed) {
      is_true[literal] = true;
      count_ *= plan_.weights[literal];
    }
    for (Clause clause : plan_.clauses) {
      if (std::ranges::any_of(clause, [&](Literal each) -> bool { return is_true[each]; }))
        continue;
      std::erase_if(clause, [&](Literal each) -> bool { return is_true[negation(each)]; });
      if (clause.empty()) return 0;
      clauses_[variable_of(clause[0])].push_back(std::move(clause));
    }
    for (Variable variable = 0; variable < tables_.size() && !count_.is_zero(); variable++) {
      if (!is_true[positive(variable)] && !is_true[negative(variable)]) sum_out(variable);
      if (abandoned_) return std::nullopt;
    }
    return count_;
  }

 private:
  // Frees both factors. Past the budget it does nothing, and the pass is abandoned.
  Table product(Table left, Table right, std::span<const Clause> clauses, const Scope& scope,
                Fold fold) {
    const Product<Table> product{left, right, clauses, scope, fold};
    const double entries = std::ldexp(1, product.result_variables());
    const Demand each = demand(product);
    if (live_bytes_ + each.bytes * entries > budget_.control().memory) throw std::bad_alloc();
    budget_.spend(600 + entries * each.nanoseconds);
    if ((abandoned_ = abandoned_ || budget_.exhausted())) return one();
    Table result = multiply(product, budget_.control());
    abandoned_ = entries > 64 && budget_.control().stopped();
    live_bytes_ += double(result.bytes()) - left.bytes() - right.bytes();
    return result;
  }

  Table product(Table left, Table right) {
    const Scope scope = united(left.scope, right.scope);
    return product(std::move(left), std::move(right), {}, scope, Fold::keep);
  }

  Table constant(Scope scope, std::span<const Number> entries) {
    Table table(std::move(scope), entries);
    live_bytes_ += table.bytes();
    return table;
  }
  Table one() { return constant({}, {&one_, 1}); }

  // Multiplies the smallest table into the partner that it widens least, until two are left.
  void merge_down_to_two(std::vector<Table>& bucket) {
    const auto wider = [](const Table& left, const Table& right) {
      if (left.scope.size() != right.scope.size()) return left.scope.size() > right.scope.size();
      return left.scope > right.scope;
    };
    if (bucket.size() > 2) std::ranges::sort(bucket, wider);
    while (bucket.size() > 2 && !abandoned_) {
      Table smallest = std::move(bucket.back());
      bucket.pop_back();
      const auto partner = std::ranges::min_element(
          bucket.rbegin(), bucket.rbegin() + std::min(plan_.tuning.partners_tried, bucket.size()),
          {}, [&](const Table& each) { return united(each.scope, smallest.scope).size(); });
      Table merged = product(std::move(smallest), std::move(*partner));
      bucket.erase(partner.base() - 1);
      bucket.insert(std::ranges::upper_bound(bucket, merged, wider), std::move(merged));
    }
    while (bucket.size() < 2) bucket.push_back(one());
  }

  void sum_out(Variable variable) {
    std::vector<Table> bucket = std::move(tables_[variable]);
    const Plan::Kind kind = plan_.kinds[variable];
    const Number weights[] = {plan_.weights[negative(variable)], plan_.weights[positive(variable)]};
    if (kind == Plan::Kind::shown && !(weights[0].is_one() && weights[1].is_one()))
      bucket.push_back(constant({variable}, weights));
    merge_down_to_two(bucket);

    Scope scope = united(bucket[0].scope, bucket[1].scope);
    scope.push_back(variable);
    for (const Clause& clause : clauses_[variable])
      for (const Literal literal : clause) scope.push_back(variable_of(literal));
    std::ranges::sort(scope, std::greater<>());
    scope.erase(std::unique(scope.begin(), scope.end()), scope.end());

    const Fold fold = kind == Plan::Kind::shown    ? Fold::add
                      : kind == Plan::Kind::hidden ? Fold::either
                                                   : Fold::subtract;
    Table result =
        product(std::move(bucket[0]), std::move(bucket[1]), clauses_[variable], scope, fold);
    if (abandoned_) return;
    if (result.scope.empty()) {
      count_ *= result.first_entry();
      live_bytes_ -= result.bytes();
    } else {
      tables_[result.scope.back()].push_back(std::move(result));
    }
  }

  const Plan& plan_;
  Budget& budget_;
  std::vector<std::vector<Table>> tables_;
  std::vector<std::vector<Clause>> clauses_;
  const Number one_ = 1;
  Number count_ = 1;
  double live_bytes_ = 0;
  bool abandoned_ = false;
};

}  // namespace

std::optional<Number> eliminate(const Plan& plan, const std::vector<Literal>& fixed,
                                Budget& budget) {
  if (plan.entries == Plan::Entries::integers) return Pass<Table>(plan, budget).run(fixed);
  if (plan.entries == Plan::Entries::rounded) return Pass<RoundedTable>(plan, budget).run(fixed);
  return Pass<NumberTable>(plan, budget).run(fixed);
}

}  // namespace ienerve::tables
