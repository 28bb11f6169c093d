// DPLL with component caching and CDCL: split on a variable, propagate, count the components.
// The recursion lives in `frames_`, so its depth is bounded by memory, and it can pause anywhere.
//
// Learnt clauses follow from the whole formula, not from one component. While a component is
// counted they can therefore cut off its models, but only if some other component that waits its
// turn has no model at all. That one then counts 0, and so does the branch that holds both, and a
// branch that ends in 0 takes back every cache entry made while its components waited. So each
// entry that outlives such a branch is exact, and so is the result.
//
// While it records a circuit, the "count" of a component is its node, which is 0 only if it has no
// model, and a product is 0 or 1. It must then be given no weights, and neither offers nor lends.
#pragma once

#include <memory>

#include "sat/solver.hpp"
#include "search/brancher.hpp"
#include "search/cache.hpp"
#include "search/component_finder.hpp"
#include "search/handover.hpp"
#include "search/lookahead.hpp"
#include "search/truth_table.hpp"

namespace ienerve::search {

struct Statistics {
  std::uint64_t decisions = 0, cache_hits = 0, evictions = 0, taken_back = 0, checks = 0, looks = 0;
};

using Loan = std::pair<std::size_t, std::uint64_t>;  // The depth and the serial of a frame.

class Counter {
 public:
  Counter(const Problem& problem, const Elimination& elimination, const Options& options);
  Counter(const Counter&) = delete;

  // Goes on until the count is known, which gives true, the budget ends, or it has an offer.
  bool run(Budget& budget);

  // A component is offered if it is expected to take so many ticks for each of its variables.
  double offer_ticks_per_variable = INFINITY;

  // The component that run() paused at. Running on declines it.
  const std::optional<Offer>& offer() const { return offer_; }
  void accept(const Number& count, double seconds);

  // The outermost branch that is neither begun nor lent, as a problem of its own.
  std::optional<std::pair<Loan, Problem>> lend();
  bool is_owed(Loan loan) const;
  void repay(Loan loan, const Number& count);

  // The count lies between these, if no weight is negative. Once run() is true, both are the count.
  std::pair<Number, Number> bounds() const;

  // A guess at the finished share of the search tree.
  double progress() const;

  // Null unless it records. It has its root once run() is true.
  const compiled::Circuit* circuit() const { return circuit_.get(); }

  const Statistics& statistics() const { return statistics_; }
  std::uint64_t conflicts() const { return solver_.conflicts(); }
  std::size_t bytes() const { return cache_.bytes() + bytes_beside_cache(); }

 private:
  // A component whose branches are being counted. The outermost has no decision and one branch.
  struct Frame {
    Component component;
    Literal decision;
    bool last_branch;
    float first_share;        // A guess at the first branch's share of the work.
    bool only_implied;        // Whether its one branch holds what the lookahead found.
    bool several_waited;      // Whether this branch had more than one component to search.
    bool has_model;           // Whether the solver's phases are a model of this branch, as a hint.
    std::size_t first_child;  // In the stack of components.
    std::size_t keys_end, children_end;  // Of the keys in use, before and after its split.
    Cache::Mark cache_mark;
    std::uint64_t serial;
    bool lent;
    std::optional<Number> repaid;     // The count of the second branch, from elsewhere.
    std::int64_t started;             // On the clock.
    std::uint32_t offered_variables;  // Of the innermost offered component around this one.
    Number finished;                  // The count of the first branch, during the second.
    Number product;                   // Of this branch so far.
  };

  Frame& top() { return frames_[depth_]; }
  void enter_component(Budget& budget);
  void open_frame(Literal decision, bool was_offered);
  bool look_ahead(const Component& component, bool was_offered, Budget& budget);
  bool make_offer(const Component& component);
  void decide_hidden_component(const Component& component, Budget& budget);
  void open_branch(Budget& budget);
  bool propagate_decision(Budget& budget);
  void split_branch(std::span<const Literal> assigned);
  void settle_known_components();
  void close_branch(Budget& budget);
  void finish_component(const Component& component, const Number& count);
  void record_child(std::span<const Limb> node);
  std::size_t bytes_beside_cache() const;
  std::span<const Variable> variables_of(const Component& component);

  const Options options_;
  const Layout layout_;
  const std::unique_ptr<compiled::Circuit> circuit_;
  bool has_root_ = false;
  sat::Solver solver_;
  ComponentFinder components_;
  Brancher brancher_;
  std::optional<Lookahead> lookahead_;
  TruthTable truth_table_;
  Cache cache_;
  ComponentStack stack_;
  std::vector<Frame> frames_;  // Those past `depth_` are kept for the storage of their numbers.
  std::size_t depth_ = 0;
  std::vector<Variable> scope_;
  std::uint32_t
      sat_checks_due_;  // While positive, a branch is proved satisfiable before it is split.
  Number tiny_count_;
  std::size_t memory_ = 0;  // For the cache.
  CostModel costs_;
  std::optional<Offer> offer_;
  std::int64_t work_ = 0, clock_ = 0;
  Statistics statistics_;
};

}  // namespace ienerve::search
