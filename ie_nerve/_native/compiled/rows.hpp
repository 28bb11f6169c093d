// Models as disjoint 012-rows, in memory that does not grow with their number. A row has a cell for
// each variable: 0, 1, or 2 for either.
#pragma once

#include <string>

#include "common/budget.hpp"
#include "common/jagged.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::compiled {

class Rows {
 public:
  static constexpr char kEither = 2;

  explicit Rows(std::size_t width) : row_(width, 0) {}
  virtual ~Rows() = default;

  // Appends at most so many further rows, until the budget ends. Returns how many it did.
  std::size_t append(std::string& cells, std::size_t most, Budget& budget);

  bool finished() const { return finished_; }

 protected:
  enum class Step { found, paused, finished };

  // Changes `row_` to the next one.
  virtual Step find_row(Budget& budget) = 0;

  std::string row_;
  bool finished_ = false;
};

// Those of a smooth circuit, which must outlive this.
class CircuitRows final : public Rows {
 public:
  explicit CircuitRows(const Circuit& circuit);

 private:
  // The gates that the row still has to pass form a linked list, which choices share.
  struct Waiting {
    Node gate;
    std::uint32_t next;
  };
  struct Choice {
    Terms untried;
    std::uint32_t first_waiting, waiting_end;
  };

  Step find_row(Budget& budget) override;

  const Circuit& circuit_;
  std::vector<Waiting> waiting_{{kTrue, 0}};  // Place 0 ends a list.
  std::vector<Choice> choices_;
  bool is_empty_row_due_;
};

// Rewrites rows over other variables, each of which equals a literal of the old ones. A 2 that
// several new variables share is split into 0 and 1, and with `as_models` every 2 is.
class MappedRows final : public Rows {
 public:
  MappedRows(Clause sources, std::size_t source_width, bool as_models);

  // The next old rows. Each is `prefix`, followed by its part of `cells`.
  void load(std::string prefix, std::string cells, std::size_t rows);

 private:
  Step find_row(Budget& budget) override;
  void write(Variable source, char cell);

  const Clause sources_;
  Jagged<Variable> targets_;  // By old variable.
  const bool as_models_;
  std::string prefix_, cells_, source_;
  std::size_t rows_ = 0, next_ = 0;
  std::vector<Variable> split_;  // The old variables whose values are being counted through.
};

}  // namespace ienerve::compiled
