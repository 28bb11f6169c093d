#include "nerve/factoring.hpp"

#include <algorithm>

namespace ienerve::nerve {
namespace {

bool clash(const Terms& terms, int left, int right) {
  for (int word = 0; word < terms.words(); word++) {
    const Word *fixed = terms.fixed(word), *value = terms.value(word);
    if (fixed[left] & fixed[right] & (value[left] ^ value[right])) return true;
  }
  return false;
}

Factoring grow_groups(const Terms& terms, int left, int right, Meter& meter) {
  Factoring factoring;
  std::vector<Word> of_left(terms.words()), of_right(terms.words());
  const auto claim = [&](std::vector<Word>& variables, int term) {
    for (int word = 0; word < terms.words(); word++) variables[word] |= terms.fixed(word)[term];
  };
  const auto touches = [&](const std::vector<Word>& variables, int term) {
    for (int word = 0; word < terms.words(); word++)
      if (variables[word] & terms.fixed(word)[term]) return true;
    return false;
  };
  claim(of_left, left);
  claim(of_right, right);
  // Short terms choose first. They have the most faces, and long ones make cheap bridges.
  for (int term = terms.size - 1; term >= 0; term--) {
    const bool on_right = touches(of_right, term);
    if (on_right && touches(of_left, term)) {
      factoring.bridges.push_back(term);
    } else {
      claim(on_right ? of_right : of_left, term);
      (on_right ? factoring.right : factoring.left).push_back(term);
    }
    meter.spend(5 + 3 * terms.words());
  }
  std::ranges::reverse(factoring.bridges);
  return factoring;
}

}  // namespace

PairSurvey survey_pairs(const Terms& terms, Meter& meter) {
  constexpr int kSamples = 2000, kSeeds = 6;
  PairSurvey survey;
  std::vector<int> both_fix(terms.variables);
  Random random(terms.size);
  int pairs = 0;
  for (int sample = 0; sample < kSamples; sample++) {
    const int left = random.below(terms.size), right = random.below(terms.size);
    meter.spend(5 + 5 * terms.words());
    if (left == right || clash(terms, left, right)) continue;
    pairs++;
    bool overlap = false;
    for (int word = 0; word < terms.words(); word++) {
      const Word both = terms.fixed(word)[left] & terms.fixed(word)[right];
      for_each_bit(both, 64 * word, [&](int variable) { both_fix[variable]++; });
      overlap |= both != 0;
    }
    if (!overlap && survey.disjoint.size() < kSeeds) survey.disjoint.emplace_back(left, right);
  }
  survey.pairs = 0.5 * terms.size * terms.size * pairs / kSamples;
  survey.variable = std::ranges::max_element(both_fix) - both_fix.begin();
  survey.share = both_fix[survey.variable] / (pairs + 1.0);
  return survey;
}

Factoring find_factoring(const Terms& terms, const PairSurvey& survey, Meter& meter) {
  Factoring best;
  for (const auto& [left, right] : survey.disjoint) {
    if (best.pairs() > 0.7 * survey.pairs) break;
    Factoring grown = grow_groups(terms, left, right, meter);
    if (grown.pairs() > best.pairs()) best = std::move(grown);
  }
  return best;
}

}  // namespace ienerve::nerve
