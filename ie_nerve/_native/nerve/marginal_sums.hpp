// The three kinds of number in which a SharePass adds up pieces by their literals.
//
// `narrow` multiplies by a literal's share. `walk` multiplies `weight` by the share of the
// assignments in which no term holds that it takes, and if it `tallies`, gives each face to its
// literals.
#pragma once

#include <algorithm>

#include "nerve/strategy.hpp"

namespace ienerve::nerve {

// Without weights, numbers of assignments.
class WholeSums {
 public:
  using Value = Integer;

  WholeSums(const Problem& problem, const Tuning& tuning, Workspace& space)
      : tuning_(tuning), space_(space), by_literal_(2 * problem.variables) {}

  std::size_t value_bytes() const { return 32 + by_literal_.size() / 16; }
  static Value whole(std::int64_t number) { return number; }
  Value of_all() const { return whole(1) <<= by_literal_.size() / 2; }
  static Number number(const Value& value) { return value; }

  static void negate(Value& value) { value.negate(); }
  static void add(Value& sum, const Value& term) { sum += term; }
  static void multiply(Value& value, const Value& factor) { value *= factor; }
  static void narrow(Value& value, int, bool) { value.drop_bits(1); }
  void tally(int variable, bool truth, const Value& piece) {
    by_literal_[2 * variable + truth] += piece;
  }
  Value tallied(int variable, bool truth) const { return by_literal_[2 * variable + truth]; }

  WalkCost cost(const Terms& terms, double, bool tallies) {
    if (!tallies) return plain_cost(terms, space_);
    // Writing the sums out takes about the square of the variables.
    return {.face = literal_face_cost(SumsByLiteral::blocks_for(terms.variables)),
            .term = terms.variables * (100.0 + terms.variables) / terms.size};
  }

  TermsLeft walk(const Terms& terms, double, Value& weight, bool tallies) {
    const WalkWork work = walk_work(tuning_);
    const TermsLeft left = tallies ? space_.kernels.literal_walk(terms, work, sums_, space_)
                                   : space_.kernels.walk(terms, work, tally_, space_);
    if (!left) return left;
    weight.drop_bits(terms.variables);
    for (int variable = 0; tallies && variable < terms.variables; variable++)
      for (const bool truth : {false, true}) {
        sums_.get(variable, truth, piece_);
        tally(terms.names[variable], truth, piece_ *= weight);
      }
    tallies ? sums_.get_total(piece_) : tally_.get_sum(piece_);
    weight *= piece_;
    space_.meter.spend(100.0 * terms.variables);
    return left;
  }

 private:
  const Tuning& tuning_;
  Workspace& space_;
  std::vector<Integer> by_literal_;
  SumsByLiteral sums_;
  Tally tally_{false};
  Integer piece_;
};

// What the two that walk a tree of weighted faces have in common.
class TreeSums {
 public:
  std::size_t value_bytes() const { return sizeof(double) * (lanes_ + 8); }

  WalkCost cost(const Terms& terms, double faces, bool tallies) {
    return tree_cost(plan_for(terms, faces, tallies), tuning_);
  }

 protected:
  TreeSums(bool is_rounded, int lanes, const Tuning& tuning, Workspace& space)
      : space_(space), is_rounded_(is_rounded), lanes_(lanes), tuning_(tuning) {}

  int lanes() const { return lanes_; }

  TreePlan plan_for(const Terms& terms, double faces, bool tallies) {
    return {terms,  space_.kernels.sharing(terms, space_), faces, is_rounded_, tallies, lanes_,
            tuning_};
  }

  Workspace& space_;

 private:
  const bool is_rounded_;
  const int lanes_;
  const Tuning& tuning_;
};

// The shares of literals, and their sums and products, exactly.
class ResidueSums : public TreeSums {
 public:
  using Value = std::vector<double>;

  ResidueSums(const Problem& problem, const Residues& residues, const Tuning& tuning,
              Workspace& space)
      : TreeSums(false, residues.lanes(), tuning, space),
        residues_(residues),
        by_literal_(2 * std::size_t(problem.variables) * residues.stride()),
        variables_(problem.variables) {}

  Value whole(double number) const { return Value(residues_.stride(), number); }
  Value of_all() const {
    Value total = whole(1);
    for (int variable = 0; variable < variables_; variable++) times(total, residues_.sum(variable));
    return total;
  }
  Number number(const Value& value) const {
    space_.meter.spend(2.0 * lanes() * lanes());
    return residues_.number(std::span(value).first(lanes()));
  }

  void negate(Value& value) const { std::ranges::transform(value, value.begin(), std::negate()); }
  void add(Value& sum, const Value& term) const { plus(sum.data(), term); }
  void multiply(Value& value, const Value& factor) const { times(value, factor.data()); }
  void narrow(Value& value, int variable, bool truth) const {
    times(value, residues_.share(variable, truth));
  }
  void tally(int variable, bool truth, const Value& piece) { plus(row(variable, truth), piece); }
  Value tallied(int variable, bool truth) {
    return {row(variable, truth), row(variable, truth) + residues_.stride()};
  }

  TermsLeft walk(const Terms& terms, double faces, Value& weight, bool tallies) {
    const TreePlan plan = plan_for(terms, faces, tallies);
    if (!plan.fits) return std::nullopt;
    Value walked = weight;
    double* const by_literal = tallies ? by_literal_.data() : nullptr;
    if (!space_.kernels.exact_walk(terms, plan, residues_, walked.data(), by_literal, space_))
      return std::nullopt;
    weight = std::move(walked);
    return 0;
  }

 private:
  double* row(std::size_t variable, bool truth) {
    return &by_literal_[(2 * variable + truth) * residues_.stride()];
  }
  void times(Value& value, const double* factor) const {
    space_.kernels.multiply_residues(residues_, lanes(), value.data(), factor);
  }
  void plus(double* sum, const Value& term) const {
    space_.kernels.add_residues(residues_, lanes(), sum, term.data());
  }

  const Residues& residues_;
  std::vector<double> by_literal_;
  const int variables_;
};

// The same in doubles with error bounds. Values are shares of all assignments until the end.
class RoundedShareSums : public TreeSums {
 public:
  using Value = Enclosure;

  RoundedShareSums(const Problem& problem, const Shares& shares, const Tuning& tuning,
                   Workspace& space)
      : TreeSums(true, 1, tuning, space),
        shares_(shares),
        by_literal_(2 * problem.variables),
        walked_(by_literal_.size()) {
    for (const auto& [when_true, when_false] : problem.weights)
      (all_ *= when_true + when_false).shorten(64);
    if (problem.weights.empty()) (all_ <<= problem.variables).shorten(64);
  }

  static Value whole(double number) { return {number}; }
  static Value of_all() { return {1}; }
  Number number(Value value) const { return value.ball() * all_; }

  static void negate(Value& value) { value.value = -value.value; }
  static void add(Value& sum, Value term) { sum += term; }
  static void multiply(Value& value, Value factor) { value *= factor; }
  void narrow(Value& value, int variable, bool truth) const {
    value *= shares_.share(variable, truth);
  }
  void tally(int variable, bool truth, Value piece) { by_literal_[2 * variable + truth] += piece; }
  Value tallied(int variable, bool truth) const { return by_literal_[2 * variable + truth]; }

  TermsLeft walk(const Terms& terms, double faces, Value& weight, bool tallies) {
    const TreePlan plan = plan_for(terms, faces, tallies);
    if (!plan.fits) return std::nullopt;
    RoundedSums sums;
    const auto faces_before = space_.faces;
    double* const by_literal = tallies ? walked_.data() : nullptr;
    if (!space_.kernels.rounded_walk(terms, plan, shares_.data(), sums, by_literal, space_))
      return std::nullopt;
    const int factors = std::ranges::max(terms.lengths) + plan.chunks;
    const double error = shares_.error_of_some(sums, factors, space_.faces - faces_before);
    for (const int name : terms.names)
      for (int truth = 0; tallies && truth < 2; truth++)
        tally(name, truth, Value{std::exchange(walked_[2 * name + truth], 0), error} *= weight);
    weight *= shares_.enclose(sums, factors) += {1};
    return 0;
  }

 private:
  const Shares& shares_;
  std::vector<Enclosure> by_literal_;
  std::vector<double> walked_;  // All 0 between walks.
  Number all_ = 1;
};

}  // namespace ienerve::nerve
