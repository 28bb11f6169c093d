// Counts depth first: splits on a group, propagates, cuts what is left into components and caches
// their counts. Cutting and caching cost more than a step does, so each is done only at the sizes
// where it has paid. The recursion lives on the heap, and can pause anywhere.
//
// While it records a circuit, the "sum" of a component is its node, and a product is 0 or 1.
#pragma once

#include "compiled/circuit.hpp"
#include "exactly_one/brancher.hpp"
#include "exactly_one/propagator.hpp"
#include "search/cache.hpp"

namespace ienerve::exactly_one {

class Backtracker {
 public:
  struct Statistics {
    std::uint64_t decisions = 0, cache_hits = 0, cuts = 0, evictions = 0;
  };

  // The model must outlive it. With `records` it leaves a circuit whose variables are the model's
  // values, and which names those that a solution has.
  Backtracker(const Model& model, Board board, const Options& options, bool records);
  Backtracker(const Backtracker&) = delete;

  // False if the budget ends first. Throws std::bad_alloc if a circuit passes `most_bytes`.
  bool run(Budget& budget, std::size_t most_bytes);

  // Once it has run, it has one of these.
  const Number& count() const { return frames_[0].sum; }
  std::optional<compiled::Circuit> circuit;

  // The finished share of the tree, if all branches of a split were of one size.
  double progress() const;
  const Statistics& statistics() const { return statistics_; }
  std::size_t bytes() const { return cache_.bytes() + bytes_beside_cache(); }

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
    return board_.bytes() + (circuit ? circuit->bytes() : 0);
  }
  bool step();
  void record_child(std::span<const Limb> node);
  void branch(Frame& frame);
  void cut();
  bool keep_component(Word* state, Word* unreached);
  void enter();
  void leave();
  void remember(const Frame& frame);
  void multiply_by_lone_group(const Word* state);
  void drop_part();

  const Model& model_;
  const Options options_;
  Board board_;
  Propagator propagator_;
  Brancher brancher_;
  search::Cache cache_;
  const bool is_weighted_;

  std::vector<Word> parts_, unvisited_;
  std::vector<Frame> frames_;
  std::vector<Level> levels_;
  std::size_t top_ = 0, depth_ = 0, most_bytes_ = 0;
  std::int64_t ticks_ = 0;
  Number scratch_;
  Statistics statistics_;
};

}  // namespace ienerve::exactly_one
