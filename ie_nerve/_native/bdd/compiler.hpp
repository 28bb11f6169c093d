// Builds the BDD of a block: its gates, its constraints, and then bucket elimination of its
// quantified variables. Every edge that it still needs lies in a member, so it can pause, collect
// and reorder in the middle of any operation, and then do that operation again.
#pragma once

#include <unordered_map>

#include "bdd/blocks.hpp"
#include "bdd/sifter.hpp"

namespace ienerve::bdd {

// ie_nerve.engines.bdd.tuning sets and explains these.
struct CompilerOptions {
  std::size_t first_collection, first_sifting;
  double most_growth, sifting_ratio;
  bool recovers_counters;
};

struct FalseClaim : std::exception {};

struct CompilerStatistics {
  std::size_t collections = 0, siftings = 0, most_nodes = 0, counters = 0;
};

class Compiler {
 public:
  Compiler(Block block, const CompilerOptions& options, CompilerStatistics& statistics);

  // None if the budget ends first. Throws FalseClaim, or std::bad_alloc rather than pass
  // `most_bytes`.
  std::optional<Bdd> run(Budget& budget, std::size_t most_bytes);

  std::size_t bytes() const { return Manager::kBytesPerNode * manager_.edge_bound() / 2; }
  double progress() const;

 private:
  struct Factor {
    Edge edge;
    std::size_t size;
    std::vector<Variable> quantified;
  };

  void take_step();
  void import_function(const Bdd& bdd);
  void add_factor(Edge edge);
  void empty_bucket();
  void make_room(std::size_t most_nodes);

  const Block block_;
  const CompilerOptions options_;
  CompilerStatistics& statistics_;
  Manager manager_;
  std::unordered_map<Variable, Variable> input_named_;
  std::optional<Sifter> sifter_;
  std::size_t next_sifting_, operations_ = 0, collected_at_ = ~std::size_t{0};
  std::int64_t building_ticks_ = 0, sifting_ticks_ = 0;

  std::vector<Edge> values_;                  // Of the gates that are still needed, by variable.
  std::vector<std::uint32_t> uses_;           // By variable: the clauses ahead that hold it.
  std::vector<Edge> imported_;                // The nodes so far of the function being imported.
  Clause importing_;                          // Its literals by level.
  std::vector<std::uint32_t> turns_;          // By input: the bucket in which it is quantified.
  std::vector<std::uint32_t> holders_;        // By input: the factors that depend on it.
  std::vector<std::vector<Factor>> buckets_;  // The last is for factors with nothing to quantify.
  std::size_t step_ = 0, clause_ = 0, literal_ = 0, import_ = 0, bucket_ = 0;
  Edge conjunction_ = kTrue, disjunction_ = kFalse;
  std::optional<std::vector<Variable>> leaving_;  // With the bucket that is being emptied.
};

}  // namespace ienerve::bdd
