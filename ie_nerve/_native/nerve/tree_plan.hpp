// How a weighted walk lays out its tables, and what it will cost.
#pragma once

#include "nerve/terms.hpp"
#include "nerve/tuning.hpp"

namespace ienerve::nerve {

constexpr int kMaxTreeTerms = 512, kMaxTreeBatch = 512, kMaxKeyBits = 64;

constexpr int candidate_words(int terms) { return std::bit_ceil(unsigned(words_for(terms))); }

// The variables that a face must remember, as two of its terms may have the same literal.
struct Sharing {
  int variables;
  int longest;  // The most of them in one term.
};

struct TreePlan {
  // For about so many `faces`. Rounded sums have one lane.
  TreePlan(const Terms& terms, Sharing sharing, double faces, bool is_rounded, bool by_literal,
           int lanes, const Tuning& tuning);

  int lanes, batch;
  int chunks = 0, chunk_bits = 0;
  double face_cost = 0, term_cost = 0;
  bool fits;     // Whether a walk can take the terms.
  double limit;  // The work at which it gives up.
};

}  // namespace ienerve::nerve
