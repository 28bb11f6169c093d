// Recovers a cardinality constraint from a block that counts, without a BDD for each gate.
//
// In counters, totalizers and sorting networks, a gate only depends on how many literals of two
// groups are true. So it is a table of those two counts. A table that only depends on their sum
// becomes a function of the two groups joined. Any other block fails within its first few gates.
#pragma once

#include <map>

#include "bdd/blocks.hpp"
#include "bdd/count_table.hpp"

namespace ienerve::bdd {

class Counters {
 public:
  // The block quantifies and imports nothing, and outlives this.
  explicit Counters(const Block& block);

  enum class Verdict { open, recovered, failed };

  // Open if the budget ends first. It fails rather than pass `most_bytes`.
  Verdict run(Budget& budget, std::size_t most_bytes);

  std::size_t bytes() const { return sizeof(std::uint64_t) * words_; }

  Factors factors;  // Once they are recovered, their conjunction is the block.

 private:
  static constexpr std::uint32_t kNone = ~0u;

  // The groups that the columns and the rows count. That of the rows is no larger, or is none.
  using Frame = std::pair<std::uint32_t, std::uint32_t>;
  struct Group {
    std::uint32_t size;
    Frame parts;    // None for an input.
    bool reversed;  // Whether it holds the negations of its second part.
  };
  struct Value {
    Frame frame;
    CountTable table;
  };

  bool add_gate(std::size_t first, std::size_t end, Budget& budget);
  bool add_constraint(std::size_t index, Budget& budget);
  bool join_constraints(Budget& budget);
  std::optional<Frame> frame_for(std::size_t first, std::size_t end) const;
  bool counts_within(Frame inner, Frame outer) const;
  CountTable all_true(Frame frame) const;
  void conjoin(Value& target, std::span<const std::pair<const Value*, bool>> clause,
               Budget& budget) const;
  void conjoin_clause(Value& target, std::span<const Literal> clause, Budget& budget);
  std::optional<Value> joined(const Value& value, Budget& budget);
  Value& constraint_on(Frame frame);
  std::optional<Clause> literals_of(std::uint32_t group) const;

  const Block& block_;
  std::vector<Group> groups_;  // A group comes after its parts.
  std::map<std::pair<Frame, bool>, std::uint32_t> joins_;
  std::vector<Value> values_;        // By variable of the block, while it is needed.
  std::vector<std::uint32_t> uses_;  // By variable: the clauses ahead that hold it.
  std::map<Frame, Value> constraints_;
  std::size_t step_ = 0, clause_ = 0, words_ = 0;
};

}  // namespace ienerve::bdd
