#include "nerve/tree_plan.hpp"

#include <algorithm>
#include <cmath>

namespace ienerve::nerve {

// Longer chunks save a multiplication for each face, and take more to fill their tables.
TreePlan::TreePlan(const Terms& terms, Sharing sharing, double faces, bool is_rounded,
                   bool by_literal, int lanes, const Tuning& tuning)
    : lanes(lanes),
      fits(terms.size <= tuning.tree_terms && sharing.longest <= kMaxKeyBits),
      limit(tuning.walk_seconds * 1e9) {
  constexpr int kMostChunkBits = 12, kLeastBatch = 64, kBatchBytes = 1 << 15;
  const int bytes = is_rounded ? 8 : 32 * ((lanes + 3) / 4);
  const int passes = by_literal ? 2 : 1;
  batch = std::clamp(kBatchBytes / bytes / 8 * 8, kLeastBatch, kMaxTreeBatch);
  const double product = passes * (0.3 + (is_rounded ? 0 : bytes / 45.0));
  const double listing =
      1.6 + 0.3 * candidate_words(terms.size) + 0.5 * words_for(sharing.variables);
  const int length = std::clamp(sharing.longest, 1, kMaxKeyBits);
  double least = INFINITY;
  for (int bits = 1; bits <= std::min(length, kMostChunkBits); bits++) {
    const int tables = (length + bits - 1) / bits, entries = tables << bits;
    if (bits > 1 && 1.0 * passes * entries * bytes * terms.size > tuning.factor_bytes) break;
    const double per_face = listing + (tables + 0.4) * product;
    const double per_term = 20 + (entries + 4 * terms.lengths[0]) * product;
    if (faces * per_face + terms.size * per_term >= least) continue;
    least = faces * per_face + terms.size * per_term;
    chunks = tables;
    chunk_bits = bits;
    face_cost = per_face;
    term_cost = per_term;
  }
}

}  // namespace ienerve::nerve
