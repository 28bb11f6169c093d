// Compiles blocks one after the other.
#pragma once

#include "bdd/compiler.hpp"
#include "bdd/counters.hpp"

namespace ienerve::bdd {

class BlockQueue {
 public:
  BlockQueue(Blocks blocks, const CompilerOptions& options)
      : factors(std::move(blocks.clauses)), waiting_(std::move(blocks.blocks)), options_(options) {}

  // False if the budget ends first. Throws std::bad_alloc rather than pass `most_bytes`.
  bool run(Budget& budget, std::size_t most_bytes) {
    for (; next_ < waiting_.size(); next_++) {
      const std::size_t room = most_bytes - std::min(most_bytes, finished_bytes_);
      Block& block = waiting_[next_];
      if (!compiler_ && options_.recovers_counters && block.quantified.empty() &&
          block.imports.empty()) {
        if (!counters_) counters_.emplace(block);
        const Counters::Verdict verdict = counters_->run(budget, room);
        if (verdict == Counters::Verdict::open) return false;
        const Factors recovered = std::move(counters_->factors);
        counters_.reset();
        if (verdict == Counters::Verdict::recovered) {
          statistics.counters++;
          for (const auto& bdd : recovered) add(bdd, budget);
          continue;
        }
      }
      if (!compiler_) compiler_.emplace(std::move(block), options_, statistics);
      std::optional<Bdd> bdd = compiler_->run(budget, room);
      if (!bdd) return false;
      compiler_.reset();
      add(std::make_shared<Bdd>(std::move(*bdd)), budget);
    }
    return true;
  }

  std::size_t bytes() const {
    return finished_bytes_ + (compiler_ ? compiler_->bytes() : counters_ ? counters_->bytes() : 0);
  }
  bool is_recovering_counter() const { return counters_.has_value(); }
  double progress() const {
    return (next_ + (compiler_ ? compiler_->progress() : 0)) / std::max<double>(1, waiting_.size());
  }

  Factors factors;
  CompilerStatistics statistics;

 private:
  void add(std::shared_ptr<const Bdd> bdd, Budget& budget) {
    budget.spend(3000);
    finished_bytes_ += sizeof(Bdd::Node) * bdd->nodes.size();
    factors.push_back(std::move(bdd));
  }

  std::vector<Block> waiting_;
  const CompilerOptions options_;
  std::optional<Counters> counters_;
  std::optional<Compiler> compiler_;
  std::size_t next_ = 0, finished_bytes_ = 0;
};

}  // namespace ienerve::bdd
