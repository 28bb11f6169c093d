// The count is a sum of pieces, each the weight of a cube. A piece belongs wholly to the literals
// of its cube, and is spread over both values of any other variable by their shares. So it is
// enough to know, for each literal, the sum of the pieces that have it.
#include "nerve/marginals.hpp"

#include <algorithm>

#include "nerve/marginal_sums.hpp"
#include "nerve/share_pass.hpp"
#include "nerve/weights.hpp"

namespace ienerve::nerve {
namespace {

template <class Sums, class... Source>
std::vector<Number> marginals_in(const Problem& problem, const Tuning& tuning, Control& control,
                                 const Source&... source) {
  using Value = typename Sums::Value;
  SharePass<Sums> pass(problem, tuning, control, source...);
  Sums& sums = pass.sums();
  const Value total = pass.run(sums.of_all(), true);
  std::vector<Number> found;
  for (int variable = 0; variable < problem.variables; variable++) {
    Value spread = sums.tallied(variable, true);
    sums.add(spread, sums.tallied(variable, false));
    sums.negate(spread);
    sums.add(spread, total);
    for (const bool truth : {true, false}) {
      Value part = spread;
      sums.narrow(part, variable, truth);
      sums.add(part, sums.tallied(variable, truth));
      found.push_back(sums.number(part));
    }
  }
  found.push_back(sums.number(total));
  return found;
}

}  // namespace

std::optional<std::vector<Number>> marginals(const Problem& problem, std::uint32_t precision,
                                             const Tuning& tuning, Control& control) {
  // Its rows grow with the variables, and so do the levels that hold them.
  const double sliced_bytes = 8.0 * SumsByLiteral::scratch_words_for(problem.variables);
  if (problem.weights.empty() &&
      sliced_bytes <= std::min<double>(tuning.sliced_bytes, control.memory() / 2))
    return marginals_in<WholeSums>(problem, tuning, control);
  if (const auto shares = tuning.rounds ? Shares::of(problem, precision) : nullptr)
    return marginals_in<RoundedShareSums>(problem, tuning, control, *shares);
  const double bits = Weights(problem, tuning).bits();
  // Three rows of residues for each variable, and two of sums.
  const double lanes = Residues::lanes_for(bits, problem.arithmetic().is_complex);
  if (5 * sizeof(double) * lanes * problem.variables > control.memory() / 2) throw std::bad_alloc();
  const std::unique_ptr<const Residues> residues = Residues::of(problem, bits);
  if (!residues) return std::nullopt;
  return marginals_in<ResidueSums>(problem, tuning, control, *residues);
}

}  // namespace ienerve::nerve
