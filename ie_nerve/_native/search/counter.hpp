// DPLL with component caching and CDCL: split on a variable, propagate, count the components.
// The recursion lives in `frames_`, so its depth is bounded by memory, and it can pause anywhere.
//
// Learnt clauses follow from the whole formula, not from one component. While a component is
// counted they can therefore cut off its models, but only if some other component that waits its
// turn has no model at all. That one then counts 0, and so does the branch that holds both, and a
// branch that ends in 0 takes back every cache entry made while its components waited. So each
// entry that outlives such a branch is exact, and so is the result.
// Until then its entries are in doubt, and other workers see neither them nor its branches. So a
// worker of a team now and then has the solver show that all waiting components have models.
//
// While it records a circuit, the "count" of a component is its node, which is 0 only if it has no
// model, and a product is 0 or 1. It must then be given no weights, and neither offers nor has a
// team.
#pragma once

#include <memory>
#include <random>

#include "parallel/team.hpp"
#include "parallel/tiered_cache.hpp"
#include "sat/solver.hpp"
#include "search/brancher.hpp"
#include "search/component_finder.hpp"
#include "search/handover.hpp"
#include "search/lookahead.hpp"
#include "search/truth_table.hpp"

namespace ienerve::search {

// It is a worker of a parallel::Team.
class Counter {
 public:
  struct Statistics {
    Statistics& operator+=(const Statistics& other);
    std::uint64_t branches() const { return decisions + conflicts; }

    std::uint64_t decisions = 0, conflicts = 0, cache_hits = 0, evictions = 0, taken_back = 0;
    std::uint64_t checks = 0, looks = 0, proofs = 0;
  };

  // A component under the literals that left it, or one of its branches.
  struct Task {
    std::vector<std::uint64_t> key;
    Clause literals;
    Literal decision = kNoDecision;
  };

  Counter(const Problem& problem, const Elimination& elimination, const Options& options);
  Counter(Counter& first, std::size_t seat);
  Counter(const Counter&) = delete;

  void begin(const Task& task, Budget& budget);

  // Takes a batch of steps, or fewer up to an offer. True once the task's count is known.
  bool run(Budget& budget, std::size_t most_bytes);
  const Number& count() const { return frames_[base_].product; }

  void donate(parallel::WorkTree<Task>::Donation& donation);
  void remember(Key key, const Number& count) { remember(key, hash_of(key), count); }
  void shrink(std::size_t most_bytes);

  // A component is offered if it is expected to take so many ticks for each of its variables.
  double offer_ticks_per_variable = INFINITY;

  // The component that run() paused at. Running on declines it.
  const std::optional<Offer>& offer() const { return offer_; }
  bool has_offer() const { return offer_.has_value(); }
  void accept(const Number& count, double seconds);

  // The task's count lies between these, if no weight is negative.
  parallel::Bounds bounds() const;
  Number upper_bound(const Task& task) const {
    return layout_.total_weight(task.key, task.decision);
  }

  // A guess at the finished share of the search tree.
  double progress() const;

  // Null unless it records. It has its root once run() is true.
  const compiled::Circuit* circuit() const { return circuit_.get(); }

  Statistics statistics() const;
  std::size_t own_bytes() const { return cache_.own_bytes() + bytes_beside_cache(); }
  std::size_t shared_bytes() const { return cache_.shared_bytes(); }

 private:
  static constexpr Literal kNoDecision = ~0u;
  static constexpr std::size_t kNoDoubt = ~std::size_t{0};

  // A component whose branches are being counted. The task's own has one branch.
  struct Frame {
    Component component;
    Literal decision;
    bool last_branch;
    float first_share;        // A guess at the first branch's share of the work.
    bool only_implied;        // Whether its one branch holds what the lookahead found.
    bool is_in_doubt;         // Whether this branch has components that may lack a model.
    bool has_model;           // Whether the solver's phases are a model of this branch, as a hint.
    std::size_t first_child;  // In the stack of components.
    std::size_t keys_end, children_end;  // Of the keys in use, before and after its split.
    std::size_t trail_end;               // Of the solver's literals, at its split.
    Cache::Mark cache_mark;
    std::int64_t started;             // On the clock.
    std::uint32_t offered_variables;  // Of the innermost offered component around this one.
    Number finished;                  // The count of the first branch, during the second.
    Number product;                   // Of this branch so far.
  };

  Frame& top() { return frames_[depth_]; }
  bool is_counted() { return depth_ == base_ && !has_waiting_component(); }
  bool has_waiting_component() {
    return stack_.list.size() > top().first_child && !top().product.is_zero();
  }
  double first_share(const Frame& frame) const;
  void open_task(Key key);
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
  void remember(Key key, std::uint32_t hash, const Number& count);
  void settle_doubt();
  bool clear_doubts(Budget& budget);
  void commit();
  std::vector<Cache::Mark*> marks();
  Task task_at(const Frame& parent, const Component& component, Literal decision) const;
  void record_child(std::span<const Limb> node);
  std::size_t bytes_beside_cache() const;
  std::span<const Variable> variables_of(const Component& component);

  const Options options_;
  const std::shared_ptr<const Layout> shared_layout_;
  const Layout& layout_;
  const std::unique_ptr<compiled::Circuit> circuit_;
  sat::Solver solver_;
  ComponentFinder components_;
  Brancher brancher_;
  std::optional<Lookahead> lookahead_;
  TruthTable truth_table_;
  parallel::TieredCache cache_;
  ComponentStack stack_;
  std::vector<Frame> frames_;  // Those past `depth_` are kept for the storage of their numbers.
  std::size_t depth_ = 0;
  std::size_t base_ = 0;                // The frames before it have been donated.
  std::size_t first_doubt_ = kNoDoubt;  // The outermost frame that is in doubt.
  std::uint32_t task_levels_ = 0;       // The solver's level is that much above the depth.
  std::vector<Variable> scope_;
  std::uint32_t
      sat_checks_due_;  // While positive, a branch is proved satisfiable before it is split.
  Number tiny_count_;
  CostModel costs_;
  std::optional<Offer> offer_;
  std::int64_t work_ = 0, clock_ = 0;
  std::int64_t next_commit_ = 0, next_proof_ = 0, next_donation_ = 0;  // On the clock.
  std::uint64_t proof_conflicts_ = 16;
  std::optional<std::minstd_rand> coin_;  // Of every worker but the first.
  Statistics statistics_;
};

}  // namespace ienerve::search
