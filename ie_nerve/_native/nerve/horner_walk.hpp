// The weighted count of a few terms in long numbers. It never divides, so it takes any weights, but
// each face costs a pass over such a number.
#pragma once

#include "nerve/kernels.hpp"
#include "nerve/weights.hpp"

namespace ienerve::nerve {

class HornerWalk {
 public:
  static constexpr int kMaxTerms = 64;

  HornerWalk(const Weights& weights, Workspace& space) : weights_(weights), space_(space) {}

  // As `Kernels::walk`, for up to kMaxTerms terms.
  bool run(const Terms& terms, double limit, Number& result);

 private:
  bool count(Word candidates, int size);

  const Weights& weights_;
  Workspace& space_;
  const Terms* terms_ = nullptr;
  double limit_ = 0;
  std::array<Word, kMaxTerms> later_;  // For each term, the later ones that it does not clash with.
  // By size of face: its free variables, those of them that its count spans, and that count.
  std::vector<Word> variables_;
  std::vector<Number> counts_;
};

}  // namespace ienerve::nerve
