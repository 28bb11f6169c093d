#include "nerve/cubes.hpp"

#include <algorithm>

namespace ienerve::nerve {

void find_forced_literals(const Terms& terms, Cube& cube) {
  cube.clear();
  for (int word = 0; word < terms.words(); word++) {
    CubeWord part = {word, 0, 0};
    const Word *fixed = terms.fixed(word), *value = terms.value(word);
    for (int term = 0; term < terms.size; term++) {
      const Word unit = terms.lengths[term] == 1 ? fixed[term] : 0;
      part.fixed |= unit;
      part.value |= unit & ~value[term];
    }
    if (part.fixed) cube.push_back(part);
  }
}

void find_common_literals(const Terms& terms, Cube& cube) {
  cube.clear();
  for (int word = 0; word < terms.words(); word++) {
    const Word *fixed = terms.fixed(word), *value = terms.value(word);
    Word common = fixed[0];
    for (int term = 1; term < terms.size && common; term++)
      common &= fixed[term] & ~(value[term] ^ value[0]);
    if (common) cube.push_back({word, common, value[0] & common});
  }
}

// The scores of a word's variables add up side by side, in the bytes of eight words.
int find_busy_variable(const Terms& terms, Meter& meter) {
  constexpr int kSamples = 63, kHeaviest = 4;
  static_assert(kSamples * kHeaviest < 256);
  const int step = (terms.size - 1) / kSamples + 1, samples = (terms.size - 1) / step + 1;
  const int shortest = std::ranges::min(terms.lengths);
  int best = 0, best_score = 0;
  for (int word = 0; word < terms.words(); word++) {
    Word scores[8] = {};
    for (int term = 0; term < terms.size; term += step) {
      const int excess = terms.lengths[term] - shortest;
      const Word weight = excess < 3 ? kHeaviest - excess : 1, fixed = terms.fixed(word)[term];
      for (int bit = 0; bit < 8; bit++) scores[bit] += (fixed >> bit & 0x0101010101010101) * weight;
    }
    for (int bit = 0; bit < 64; bit++) {
      const int score = scores[bit % 8] >> (bit & ~7) & 255;
      best = score > best_score ? 64 * word + bit : best;
      best_score = std::max(score, best_score);
    }
  }
  meter.spend(terms.words() * (80 + 5 * samples) + terms.size);
  return best;
}

std::pair<int, int> count_signs(const Terms& terms, int variable) {
  const Word *fixed = terms.fixed(variable / 64), *value = terms.value(variable / 64);
  Word fixing = 0, ones = 0;
  for (int term = 0; term < terms.size; term++) {
    fixing += fixed[term] >> variable % 64 & 1;
    ones += value[term] >> variable % 64 & 1;
  }
  return {fixing - ones, ones};
}

}  // namespace ienerve::nerve
