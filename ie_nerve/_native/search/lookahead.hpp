// Tries both values of up to 128 variables of a component at once, each in one bit of a vector, and
// propagates them all in the same passes over the clauses. That finds literals that every model of
// the component holds, and the variable whose two branches are constrained the most.
// On formulas without structure this gives far smaller trees than learning does.
#pragma once

#include <optional>

#include "search/options.hpp"
#include "search/residue.hpp"

namespace ienerve::search {

class Lookahead {
 public:
  Lookahead(const Layout& layout, const LookaheadOptions& options);

  // False if the component is found to have no model.
  bool examine(Key key, std::int64_t& work);

  // What the last examine() found to hold in every model of its component.
  std::span<const Literal> implied() const { return implied_; }

  // The best variable of a component, among those that the last examine() around it tried.
  std::optional<Variable> choose(Key key) const;

  // A guess at the share of the work on a chosen variable that lies where it is true.
  float share_when_true(Variable variable) const { return share_when_true_[variable]; }

 private:
  static constexpr std::size_t kProbes = 128;

  using Bits = std::uint64_t __attribute__((vector_size(32)));

  // Probe i assumes candidate i, and probe kProbes + i its negation.
  struct alignas(32) Probes {
    Bits bits;

    bool any() const { return bits[0] | bits[1] | bits[2] | bits[3]; }
    bool has_both_signs() const { return (bits[0] & bits[2]) | (bits[1] & bits[3]); }
  };

  bool may_split(Variable each) const { return options_.splits_hidden || layout_.is_shown(each); }
  bool run(Key key);
  void weigh_literals();
  void choose_candidates();
  void propagate_probes();
  bool gather();
  void score_candidates();

  const Layout& layout_;
  const LookaheadOptions options_;
  Residue residue_;
  std::vector<float> force_, long_force_, next_force_;  // By literal: how much it constrains.
  std::vector<Variable> candidates_;
  std::vector<Probes> true_in_;  // By literal.
  std::vector<Probes> assigned_before_;
  Probes failed_;
  std::vector<std::uint8_t> is_implied_;  // By literal.
  std::vector<Literal> implied_;
  std::vector<float> score_;  // By variable; negative if it was not tried.
  std::vector<float> share_when_true_;
  std::int64_t work_ = 0;
};

}  // namespace ienerve::search
