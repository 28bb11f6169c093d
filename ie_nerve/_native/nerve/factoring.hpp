// Two groups of terms that share no variable never clash, so the faces of their union are all pairs
// of their own faces, while its count is just the product of theirs. Rule sets come close to this:
// some rules name a source and others a destination, and a few fields and rules tie them together.
#pragma once

#include "nerve/terms.hpp"

namespace ienerve::nerve {

struct Factoring {
  std::vector<int> left, right;  // They share no variable.
  std::vector<int> bridges;      // All other terms, in their order.

  double pairs() const { return double(left.size()) * right.size(); }
};

// What a sample shows of the pairs of terms that do not clash.
struct PairSurvey {
  double pairs = 0;                           // How many there are.
  int variable = 0;                           // The one that both terms fix most often.
  double share = 0;                           // Of the pairs in which they do.
  std::vector<std::pair<int, int>> disjoint;  // A few that share no variable.
};

PairSurvey survey_pairs(const Terms& terms, Meter& meter);

// The groups with the most pairs, of those grown from the survey's disjoint pairs. The terms are
// sorted, longest first.
Factoring find_factoring(const Terms& terms, const PairSurvey& survey, Meter& meter);

}  // namespace ienerve::nerve
