#include "simulation/tally.hpp"

#include <bit>

#include "common/simd.hpp"

namespace ienerve::simulation {
namespace {

std::uint64_t common_lanes(const Block& one, Column other) {
  std::uint64_t lanes = 0;
  for (int word = 0; word < kWords; word++) lanes += std::popcount(one.words[word] & other[word]);
  return lanes;
}

Integer weighed(const Block& lanes, std::span<const Block> planes) {
  std::vector<Limb> limbs(planes.size() / 64 + 2);
  DoubleLimb sum = 0;
  for (std::size_t limb = 0; limb < limbs.size(); limb++, sum >>= 64) {
    for (std::size_t bit = 64 * limb; bit < std::min(planes.size(), 64 * limb + 64); bit++)
      sum += DoubleLimb{common_lanes(lanes, {&planes[bit], false})} << bit % 64;
    limbs[limb] = sum;
  }
  return {limbs, false};
}

}  // namespace

double LaneWeights::planes_for(const Weights& weights, int inner) {
  Arithmetic arithmetic;
  double bits = 1;
  for (const auto& pair : std::span(weights).first(inner)) {
    for (const Number& each : pair) arithmetic.include(each);
    bits += std::max(pair[0].bit_length(), pair[1].bit_length()) - 0.5;
  }
  return bits * (1 + arithmetic.is_signed) * (1 + arithmetic.is_complex);
}

LaneWeights::LaneWeights(const Weights& weights, int inner) {
  std::vector<Number> by_lane{1};
  for (const auto& [when_false, when_true] : std::span(weights).first(inner))
    for (std::size_t lane = 0, known = by_lane.size(); lane < known; lane++) {
      by_lane.push_back(by_lane[lane] * when_true);
      by_lane[lane] *= when_false;
    }
  for (std::size_t lane = 0; lane < by_lane.size(); lane++) {
    interruption_point();
    for (const int part : {0, 1}) {
      const Integer& weight = part ? by_lane[lane].imaginary() : by_lane[lane].real();
      std::vector<Block>& planes = planes_[2 * part + weight.is_negative()];
      planes.resize(std::max(planes.size(), weight.bit_length()));
      for (std::size_t bit = 0, bits = weight.bit_length(); bit < bits; bit++)
        planes[bit].words[lane / 64] |= (weight.magnitude()[bit / 64] >> bit % 64 & 1) << lane % 64;
    }
  }
}

Number LaneWeights::of(const Block& lanes) const {
  Integer parts[2];
  for (int kind = 0; kind < 4; kind++) {
    if (planes_[kind].empty()) continue;
    const Integer sum = with_widest_vectors([&] { return weighed(lanes, planes_[kind]); });
    kind % 2 ? parts[kind / 2] -= sum : parts[kind / 2] += sum;
  }
  return {std::move(parts[0]), std::move(parts[1])};
}

const Number& OuterWeight::of(std::uint64_t values) {
  for (std::size_t place = values_ ? std::bit_width(*values_ ^ values) : weights_.size(); place--;)
    (from_[place] = from_[place + 1]) *= weights_[place][values >> place & 1];
  values_ = values;
  return from_[0];
}

Tally::Tally(const Source& source, const Weights& weights, const LaneWeights* lanes,
             bool has_marginals, std::size_t gates)
    : inner_(source.inner), outer_(source.outer), lanes_(lanes) {
  const std::size_t sums = 1 + has_marginals * (inner_ + outer_ + gates);
  lanes ? sums_.resize(sums) : counts_.resize(sums);
  if (lanes) outer_weight_.emplace(weights, inner_);
}

double Tally::ticks_per_block(int inner, int outer, const Weights& weights, bool has_marginals,
                              std::size_t gates) {
  const double columns = inner ? 1 + has_marginals * (inner + gates) : 0;
  if (weights.empty()) return 10 + 14 * columns + has_marginals * outer;
  const double lanes = 300 + LaneWeights::kTicksPerPlane * LaneWeights::planes_for(weights, inner);
  return columns * lanes + 60 * (inner ? 2 : outer) + 20 * has_marginals * outer;
}

template <class Sum, class Weigh>
void Tally::add(const Models& models, std::vector<Sum>& sums, Weigh weigh) {
  const Sum all = weigh(Column{models.lanes, false});
  sums.back() += all;
  if (sums.size() == 1) return;
  for (int place = 0; place < inner_; place++)
    sums[place] += weigh(Column{&column_of_inner(place), false});
  for (std::uint64_t ones = models.outer; ones; ones &= ones - 1)
    sums[inner_ + std::countr_zero(ones)] += all;
  for (std::size_t place = inner_ + outer_; const Column gate : models.gates)
    sums[place++] += weigh(gate);
}

void Tally::add(const Models& models) {
  if (!lanes_)
    return with_widest_vectors([&] {
      add(models, counts_,
          [&](Column each) { return models.lanes ? common_lanes(*models.lanes, each) : 1; });
    });
  add(models, sums_, [&](Column each) {
    if (!models.lanes) return weight_of(models);
    Block both;
    for (int word = 0; word < kWords; word++)
      both.words[word] = models.lanes->words[word] & each[word];
    return weight_of({models.outer, &both, {}});
  });
}

Number Tally::weight_of(const Models& models) {
  if (!lanes_) return models.lanes ? common_lanes(*models.lanes, {models.lanes, false}) : 1;
  const Number& outer = outer_weight_->of(models.outer);
  return models.lanes ? lanes_->of(*models.lanes) * outer : outer;
}

std::vector<Number> Tally::take() {
  std::vector<Number> sums = std::exchange(sums_, std::vector<Number>(sums_.size()));
  for (std::uint64_t& count : counts_) sums.emplace_back(std::int64_t(std::exchange(count, 0)));
  return sums;
}

}  // namespace ienerve::simulation
