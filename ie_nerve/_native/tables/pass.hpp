// One pass of bucket elimination. Each table and clause waits in the bucket of its lowest variable,
// which is eliminated first.
#pragma once

#include <array>
#include <deque>
#include <optional>
#include <unordered_map>

#include "common/budget.hpp"
#include "tables/node_table.hpp"
#include "tables/number_table.hpp"
#include "tables/plan.hpp"
#include "tables/rounded_table.hpp"
#include "tables/table.hpp"

namespace ienerve::tables {

struct OutOfWork {};

// For marginals and samples it keeps its tables, and the products that made them.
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

  // What a table was made from.
  struct Given {
    std::span<const Number> palette;
    std::vector<std::uint32_t> codes;
    const Factor* factor;  // Null for the weights of a variable.
  };

  // Tables of nodes need a `circuit` to add to. Throws OutOfWork, and std::bad_alloc rather than
  // pass the control's memory.
  Pass(const Plan& plan, const Fixed& fixed, Budget& budget, compiled::Circuit* circuit = nullptr)
      : plan_(plan),
        circuit_(circuit),
        keeps_tables_(plan.purpose.goal != Purpose::Goal::count && !kHasNodes),
        buckets_(plan.kinds.size()),
        clauses_(plan.kinds.size()) {
    std::vector<bool> is_true(plan.weights.size());
    std::vector<std::uint32_t> values(plan.kinds.size(), kOpen);
    for (const auto& [variable, value] : fixed) {
      values[variable] = value;
      const Literal literal = value ? positive(variable) : negative(variable);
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
    for (const Factor& factor : plan.network->factors) file(table_of(factor, values, budget));
    // Weights that cancel leave marginals, so those go on after a factor of 0.
    for (Variable variable = 0; variable < buckets_.size(); variable++) {
      if (count.is_zero() && plan.purpose.goal != Purpose::Goal::marginals) return;
      if (values[variable] == kOpen) sum_out(variable, budget);
    }
  }
  Pass(const Pass&) = delete;

  const Table& table(Index index) const { return *tables_[index]; }
  void drop(Index index) {
    live_bytes_ -= tables_[index]->bytes();
    tables_[index].reset();
    vacant_.push_back(index);
    if (!givens.empty()) givens.erase(index);
  }
  Index constant(const Number& entry) { return store(Table({}, {&entry, 1}, std::array{0u})); }
  Index one() {
    if constexpr (kHasNodes)
      return store(Table(*circuit_, {}, {&compiled::kTrue, 1}, std::array{0u}));
    else
      return constant(1);
  }
  Index weights_of(Variable variable) {
    if constexpr (kHasNodes) {
      const compiled::Node first = circuit_->leaves.of_literal(positive(plan_.origin[variable]));
      const std::array literals{first, first + 1};
      return store(Table(*circuit_, {plan_.axis(variable)}, literals, std::array{1u, 0u}));
    } else {
      const std::span<const Number> palette(&plan_.weights[positive(variable)], 2);
      const Index index = store(Table({plan_.axis(variable)}, palette, std::array{1u, 0u}));
      if (plan_.purpose.goal == Purpose::Goal::samples) givens[index] = {palette, {1, 0}, nullptr};
      return index;
    }
  }

  Index product(Index left, Index right, std::span<const Clause> clauses, const Scope& scope,
                Fold fold, Budget& budget) {
    const Product<Table> product{table(left), table(right), clauses, scope, fold};
    const double entries = entries_of<double>(product.result_axes());
    const Demand each = demand(product);
    const double held = live_bytes_ + (kHasNodes ? circuit_->bytes() : 0);
    if (held + each.bytes * entries > budget.control().memory()) throw std::bad_alloc();
    budget.spend(600 + entries * each.nanoseconds * std::max(1.0, product.terms() / 2.0));
    if (budget.exhausted()) throw OutOfWork();
    Table result = multiply(product, budget.control());
    if (entries > 32 && budget.control().stopped()) throw OutOfWork();
    return store(std::move(result));
  }

  // The count is the weight of the fixed literals times the one entry of each root.
  Number fixed_weight = 1, count;
  std::vector<Index> roots;
  std::vector<Step> steps;
  std::unordered_map<Index, Given> givens;  // Those that the way back needs.

 private:
  static constexpr bool kHasNodes = std::is_same_v<Table, NodeTable>;
  static constexpr std::size_t kMostBorrowed = 32;
  static constexpr std::uint32_t kOpen = ~0u;

  // With the fixed variables at their values, and the others in the order of the plan.
  Index table_of(const Factor& factor, const std::vector<std::uint32_t>& values, Budget& budget) {
    std::vector<std::pair<Axis, std::size_t>> strides;
    std::size_t stride = 1, start = 0;
    for (const Axis axis : factor.scope) {
      const Variable step = plan_.step_of[axis.variable];
      if (values[step] == kOpen)
        strides.emplace_back(plan_.axis(step), stride);
      else
        start += values[step] * stride;
      stride *= axis.size;
    }
    std::ranges::sort(strides, std::greater<>());
    Scope scope;
    std::vector<std::uint32_t> codes{std::uint32_t(start)};  // At first, their indices.
    for (const auto& [axis, own] : strides) {
      scope.push_back(axis);
      const std::size_t known = codes.size();
      codes.resize(known * axis.size);
      for (std::size_t at = known; at < codes.size(); at++) codes[at] = codes[at - known] + own;
    }
    for (std::uint32_t& code : codes) code = factor.codes[code];

    budget.spend(1200 + 4 * codes.size() + 150 * factor.palette.size());
    if (budget.exhausted()) throw OutOfWork();
    const Index index = store(filled(factor, scope, codes));
    if (live_bytes_ > budget.control().memory()) throw std::bad_alloc();
    if (plan_.purpose.goal == Purpose::Goal::samples || (keeps_tables_ && factor.has_heads()))
      givens[index] = {factor.palette, std::move(codes), &factor};
    return index;
  }

  Table filled(const Factor& factor, const Scope& scope, std::span<const std::uint32_t> codes) {
    if constexpr (kHasNodes) {
      return Table(*circuit_, scope, node_palette(*circuit_, factor), codes);
    } else {
      std::vector<Number> converted;
      if (plan_.entries != Plan::Entries::rounded)
        for (const Number& each : factor.palette) converted.push_back(plan_.as_entry(each));
      return Table(scope, converted.empty() ? factor.palette : converted, codes);
    }
  }

  // Puts a table into the bucket of its lowest variable, or into the count.
  void file(Index index) {
    if (!table(index).scope.empty())
      return buckets_[table(index).scope.back().variable].push_back(index);
    if constexpr (!kHasNodes) count *= table(index).entry(0);
    keeps_tables_ || kHasNodes ? roots.push_back(index) : drop(index);
  }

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
    if (keeps_tables_ && plan_.kinds[scope.back().variable] != Plan::Kind::hidden) {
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
      const std::size_t one = entries_of(first), other = entries_of(second);
      return one != other ? one > other : first > second;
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
          {}, [&](Index each) { return entries_of<double>(scope_with(each)); });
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
      return std::ranges::count(scope, variable_of(each), &Axis::variable);
    };
    std::vector<Clause>& own = clauses_[scope.back().variable];
    for (const Axis later : std::span(scope).first(scope.size() - 1))
      if (clauses_[later.variable].size() <= kMostBorrowed)
        for (const Clause& clause : clauses_[later.variable])
          if (std::ranges::all_of(clause, is_inside)) own.push_back(clause);
  }

  void sum_out(Variable variable, Budget& budget) {
    std::vector<Index> bucket = std::move(buckets_[variable]);
    const Plan::Kind kind = plan_.kinds[variable];
    const bool is_weighted = kHasNodes ? plan_.has_origin(variable)
                                       : !plan_.weights[negative(variable)].is_one() ||
                                             !plan_.weights[positive(variable)].is_one();
    // A variable's marginals are read from the right factor, which must therefore hold it.
    const bool lacks_holder = plan_.purpose.goal == Purpose::Goal::marginals &&
                              plan_.has_origin(variable) && bucket.size() < 2;
    if (kind == Plan::Kind::shown && (is_weighted || lacks_holder))
      bucket.push_back(weights_of(variable));
    if (lacks_holder && bucket.size() == 1)
      bucket.insert(bucket.begin(), one());
    else
      merge_down_to_two(bucket, budget);

    Scope scope = united(table(bucket[0]).scope, table(bucket[1]).scope);
    scope.push_back(plan_.axis(variable));
    for (const Clause& clause : clauses_[variable])
      for (const Literal literal : clause) scope.push_back(plan_.axis(variable_of(literal)));
    std::ranges::sort(scope, std::greater<>());
    scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    if constexpr (std::is_same_v<Table, tables::Table>)
      if (std::min(table(bucket[0]).limbs(), table(bucket[1]).limbs()) > 1) borrow_clauses(scope);

    const Fold fold = kind == Plan::Kind::shown    ? Fold::add
                      : kind == Plan::Kind::hidden ? Fold::either
                                                   : Fold::subtract;
    file(take_step(bucket[0], bucket[1], clauses_[variable], std::move(scope), fold, budget));
  }

  const Plan& plan_;
  compiled::Circuit* const circuit_;
  const bool keeps_tables_;
  std::deque<std::optional<Table>> tables_;
  std::vector<Index> vacant_;
  std::vector<std::vector<Index>> buckets_;
  std::vector<std::vector<Clause>> clauses_;
  double live_bytes_ = 0;
};

}  // namespace ienerve::tables
