// Samples from exact tables over variables with two values, some of which may be selectors.
//
// A selector has no value to draw, as one of its weights is negative. What goes down in its place
// is a demand on the literals of its clause that a table has summed out: that none is true, which
// is the entry where the selector is 1; anything, where it is 0; or that some literal is true,
// which is the difference. Where two factors could meet that demand, a draw picks the first to.
//
// 64 samples go down together, and those with equal demands share the work of weighing a choice.
#pragma once

#include <unordered_map>

#include "tables/pass.hpp"
#include "tables/sampler.hpp"

namespace ienerve::tables {

class SelectorSampler final : public Sampler {
 public:
  SelectorSampler(const Plan& plan, Fixed fixed, Budget& budget);

  Dyadic bound() const override { return {pass_.count.real()}; }
  compiled::Columns draw(std::size_t number, compiled::Random& random,
                         Control& control) const override;

 private:
  using Bits = std::uint64_t;  // One for each variable of a scope.
  using Lanes = compiled::Lanes;
  static constexpr std::uint32_t kNone = ~0u;

  struct Factor {
    const Table* table;
    Bits scope;          // Within that of its product.
    std::uint32_t step;  // The one that made it, unless it is a constant.
  };
  struct Step {
    Factor left, right;
    std::vector<std::pair<Bits, Bits>> clauses;  // Its variables, and the values that fail it.
    Bits folded;                                 // 0 if no variable is summed out.
    Variable variable;                           // The problem's, or kNone for a selector.
  };
  struct Demand {
    Bits ones;  // The true variables, and the selectors of which no literal may be true.
    Bits some;  // The selectors of which some literal must be.
    bool operator==(const Demand&) const = default;
  };
  // The demands on both factors, and the selectors for which either of them will do.
  struct Split {
    Demand left, right;
    Bits shared;
  };
  // The samples that make one demand on a step's table.
  struct Group {
    std::uint32_t step;
    Demand demand;
    Lanes lanes;
  };
  struct Choice {
    Split split;
    Lanes lanes;
  };

  static std::optional<Split> split_of(const Step& step, Demand demand);
  template <class Weight>
  static Weight weight_of(const Factor& factor, Demand demand, Control& control);
  template <class Weight>
  static Weight weight_of(const Step& step, const std::optional<Split>& split, Control& control);
  // Appends splits that share no selector, and puts each of the group's samples in one.
  template <class Weight>
  static void choose(const Step& step, const Group& group, compiled::Random& random,
                     Control& control, std::vector<Choice>& choices);
  static void hand_down(const Factor& factor, Demand Split::* side, std::span<const Choice> choices,
                        std::vector<Group>& waiting);

  const Plan plan_;
  const Fixed fixed_;
  const Pass<Table> pass_;
  std::vector<Step> steps_;
  std::vector<std::uint32_t> roots_;
};

}  // namespace ienerve::tables
