// The weighted count of every node of a circuit, from which marginals and samples follow.
// Nothing here divides or subtracts, so weights may be zero, negative or complex, and a literal
// that no model has comes out as an exact 0 even on balls.
//
// Each pass ends early once its control stops. What it leaves is then of no use.
#pragma once

#include <deque>

#include "common/control.hpp"
#include "common/number.hpp"
#include "compiled/circuit.hpp"
#include "compiled/random.hpp"
#include "compiled/rounded_counts.hpp"
#include "compiled/word_counts.hpp"

namespace ienerve::compiled {

class Valuation {
 public:
  // There is a pair of weights for each variable, or none at all. With a `precision`, longer
  // numbers become balls. The circuit must outlive this. Throws std::bad_alloc rather than pass
  // the control's memory.
  Valuation(const Circuit& circuit, std::span<const std::pair<Number, Number>> weights,
            std::uint32_t precision, Control& control);

  // Where the `assumed` literals hold. It shares the values that they leave alone with `base`,
  // which must outlive it.
  Valuation(const Valuation& base, std::span<const Literal> assumed, Control& control);

  Valuation(const Valuation&) = delete;

  Variable variables() const { return circuit_.leaves.variables; }
  Number count() const {
    if (rounded_) return rounded_->count_of(circuit_.root);
    return words_ ? words_->count_of(circuit_.root) : *values_[circuit_.root];
  }

  // The derivative of the count by each literal's weight. It is 0 for one that is assumed false.
  std::vector<Number> gradient(Control& control) const;

  // For each literal, the count of the models that name it or leave its variable free.
  std::vector<Number> marginals(Control& control) const;

  // Models in proportion to their weights, which must be whole, not negative, and not all 0.
  Columns draw(std::size_t number, Random& random, Control& control) const;

 private:
  bool count_in_words(Control& control);
  bool count_rounded(Control& control);
  std::vector<Number> slopes(Control& control) const;
  const Number* kept(const Number& value);
  const Number* value_of(Term term, Number& storage) const;
  void evaluate(Node gate, Control& control);

  const Circuit& circuit_;
  const std::uint32_t precision_;
  std::vector<const Number*> values_;  // By node, or with either of the next only by leaf.
  std::optional<WordCounts> words_;
  std::optional<RoundedCounts> rounded_;
  std::deque<Number> own_;
  Number sum_, product_;
  std::size_t bytes_ = 0;
};

}  // namespace ienerve::compiled
