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

double find_busy_variable(const Terms& terms, Cube& cube, std::vector<float>& scores,
                          Meter& meter) {
  constexpr int kSamples = 64;
  const int step = terms.size / kSamples + 1;
  const int shortest = std::ranges::min(terms.lengths);
  scores.assign(terms.variables, 0);
  double literals = 0;
  for (int term = 0; term < terms.size; term += step) {
    const float weight = 1 + 8.0f / (1 + terms.lengths[term] - shortest);
    for (int word = 0; word < terms.words(); word++)
      for_each_bit(terms.fixed(word)[term], 64 * word, [&](int bit) { scores[bit] += weight; });
    literals += terms.lengths[term] + 8 * terms.words();
  }
  const int best = std::ranges::max_element(scores) - scores.begin();
  cube.assign(1, {best / 64, bit_at(best), 0});
  int fixing = 0;
  for (const Word bits : std::span(terms.fixed(best / 64), terms.size))
    fixing += bits >> best % 64 & 1;
  meter.spend(literals + terms.variables + terms.size);
  return double(fixing) / terms.size;
}

}  // namespace ienerve::nerve
