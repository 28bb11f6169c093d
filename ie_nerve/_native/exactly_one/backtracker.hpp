// Counts depth first: splits on a group, propagates, cuts what is left into components and caches
// their counts. Cutting and caching cost more than a step does, so each is done only at the sizes
// where it has paid. The recursion lives on the heap, and can pause anywhere.
//
// While it records a circuit, the "sum" of a component is its node, and a product is 0 or 1.
#pragma once

#include "compiled/circuit.hpp"
#include "exactly_one/brancher.hpp"
#include "exactly_one/propagator.hpp"
#include "parallel/team.hpp"
#include "parallel/tiered_cache.hpp"

namespace ienerve::exactly_one {

// It is a worker of a parallel::Team, and the only one if it records.
class Backtracker {
 public:
  struct Statistics {
    void operator+=(const Statistics& other) {
      decisions += other.decisions, cache_hits += other.cache_hits;
      cuts += other.cuts, evictions += other.evictions;
    }
    std::uint64_t branches() const { return decisions; }

    std::uint64_t decisions = 0, cache_hits = 0, cuts = 0, evictions = 0;
  };

  // A component, or one of its branches.
  struct Task {
    std::vector<Word> state;
    Branches branch;
  };

  // The model must outlive it. With `records` it leaves a circuit whose variables are the model's
  // values, and which names those that a solution has.
  Backtracker(const Model& model, Board board, const Options& options, bool records);
  Backtracker(Backtracker& first, std::size_t seat);
  Backtracker(const Backtracker&) = delete;

  void begin(const Task& task, Budget& budget);

  // Takes a batch of steps. True once the task is counted. Throws std::bad_alloc if a circuit
  // passes `most_bytes`.
  bool run(Budget& budget, std::size_t most_bytes);

  void donate(parallel::WorkTree<Task>::Donation& donation);
  void remember(search::Key key, const Number& count) {
    remember(key, search::hash_of(key), count);
  }
  void shrink(std::size_t most_bytes);
  bool has_offer() const { return false; }

  // Once it has run, it has one of these.
  const Number& count() const { return frames_[base_].sum; }
  const compiled::Circuit* circuit() const { return circuit_ ? &*circuit_ : nullptr; }

  // The finished share of the tree, if all branches of a split were of one size.
  double progress() const;
  const Statistics& statistics() const { return statistics_; }
  std::size_t own_bytes() const { return cache_.own_bytes() + (circuit_ ? circuit_->bytes() : 0); }
  std::size_t shared_bytes() const { return cache_.shared_bytes() + board_.bytes(); }

 private:
  // How often something has succeeded lately. It starts out hopeful.
  struct Rate {
    void record(bool success) { value += (success - value) / (tries += tries < 1024); }
    float value = 1, tries = 1;
  };

  // What is known of the components of about one size.
  struct Level {
    float ticks = 0, counted = 0;
    Rate hits, cuts;
    std::uint32_t visits = 0;
  };

  // A component that is being split. Those of its current branch lie above it on the stack.
  struct Frame {
    std::size_t part = 0;
    Branches untried;
    std::uint32_t branches = 1, hash = 0;
    bool in_branch = false, is_cached = false, wants_one = false;
    Level* level = nullptr;
    std::int64_t started = 0;
    Number sum, product;
  };

  Word* part(std::size_t index) { return parts_.data() + index * board_.words; }
  search::Key key_of(std::size_t index) { return {part(index), board_.key_words}; }
  Level& level_of(const Word* state);

  std::size_t bytes_beside_cache() const {
    return board_.bytes() + (circuit_ ? circuit_->bytes() : 0);
  }
  bool step();
  void record_child(std::span<const Limb> node);
  void branch(Frame& frame);
  void cut();
  bool keep_component(Word* state, Word* unreached);
  void enter();
  void leave();
  void remember(search::Key key, std::uint32_t hash, const Number& count);
  void multiply_by_lone_group(const Word* state);
  void drop_part();

  const Model& model_;
  const Options options_;
  const std::shared_ptr<Board> shared_board_;
  const Board& board_;
  std::optional<compiled::Circuit> circuit_;
  Propagator propagator_;
  Brancher brancher_;
  parallel::TieredCache cache_;
  const bool is_weighted_;

  std::vector<Word> parts_, unvisited_;
  std::vector<Frame> frames_;
  std::vector<Level> levels_;
  std::size_t top_ = 0, depth_ = 0;
  std::size_t base_ = 0;  // The frames before it have been donated.
  std::int64_t ticks_ = 0;
  Number scratch_;
  Statistics statistics_;
};

}  // namespace ienerve::exactly_one
