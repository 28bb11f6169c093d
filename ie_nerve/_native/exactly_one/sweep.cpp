#include "exactly_one/sweep.hpp"

#include <cmath>

#include "common/sparse_bits.hpp"

namespace ienerve::exactly_one {
namespace {

constexpr std::size_t kNever = -1, kSettled = -2;

std::optional<compiled::Trellis> trellis_for(const Model& model, Record record, Clause units) {
  if (record == Record::count) return std::nullopt;
  const bool as_decisions = record == Record::variables;
  return compiled::Trellis(as_decisions ? model.makers.size() / 2 : model.weights.size(),
                           std::move(units), as_decisions);
}

// The stage at which the first of these values can be chosen, if none can be at another.
std::optional<std::size_t> only_stage(const Values& values,
                                      const std::vector<std::size_t>& stage_of) {
  std::size_t found = kNever;
  for (const Value value : values) {
    if (stage_of[value] == kNever) continue;
    if (found != kNever && found != stage_of[value]) return std::nullopt;
    found = stage_of[value];
  }
  return found;
}

}  // namespace

Sweep::Sweep(const Model& model, Plan plan, Record record)
    : Sweep(model, plan, record, labels_of(model, plan, record)) {}

Sweep::Sweep(const Model& model, Plan& plan, Record record, Labels labels)
    : compiled::Sweep(plan.stages.size(), plan.key_words, model.factor,
                      !std::ranges::all_of(model.weights, &Number::is_one),
                      trellis_for(model, record, labels.units)),
      model_(model),
      plan_(std::move(plan)),
      labels_(std::move(labels)) {}

Sweep::Labels Sweep::labels_of(const Model& model, const Plan& plan, Record record) {
  Labels labels;
  std::vector<std::size_t> stage_of(model.weights.size(), kNever);
  for (const Value value : model.settled) {
    stage_of[value] = kSettled;
    if (record == Record::values) labels.units.push_back(positive(value));
  }
  for (const Stage& stage : plan.stages) {
    std::vector<Clause>& own = labels.by_stage.emplace_back(stage.moves.size());
    for (std::size_t index = 0; index < own.size(); index++)
      if (const std::optional<Value> value = stage.moves[index].value) {
        stage_of[*value] = labels.by_stage.size() - 1;
        if (record == Record::values) own[index] = {positive(*value)};
      }
  }
  if (record != Record::variables) return labels;

  for (Literal literal = 0; literal < model.makers.size(); literal += 2) {
    const Literal side = literal + !only_stage(model.makers[literal], stage_of);
    const Values& makers = model.makers[side];
    const std::optional<std::size_t> stage = only_stage(makers, stage_of);
    if (!stage) throw compiled::NoDecision();
    if (*stage >= kSettled) {
      labels.units.push_back(side ^ (*stage == kNever));
      continue;
    }
    for (std::size_t index = 0; index < plan.stages[*stage].moves.size(); index++) {
      const std::optional<Value> value = plan.stages[*stage].moves[index].value;
      const bool holds = value && std::ranges::count(makers, *value);
      labels.by_stage[*stage][index].push_back(side ^ !holds);
    }
  }
  return labels;
}

// Layers grow with their keys. Apart from that, they keep growing for a part of the way.
double Sweep::forecast() const {
  if (!stage_ || stage_ >= stages_) return 0;
  const double log_size = std::log2(from_.size() + 1.0), bits = plan_.stages[stage_ - 1].bits;
  const double rising = (stages_ - stage_) / 4.0;
  double states = 0;
  for (std::size_t stage = stage_; stage < stages_; stage++) {
    const double widening = plan_.stages[stage - 1].bits / bits;
    const double grown =
        std::min<double>(stage - stage_, rising) * std::log2(std::max(1.0, growth_));
    states += std::exp2(std::min(std::max(log_size * widening, log_size + grown), bits * widening));
  }
  return states * ticks_ / states_;
}

std::vector<Sweep::Move> Sweep::moves_of(std::size_t stage, Budget&) {
  std::vector<Move> moves;
  for (const exactly_one::Move& move : plan_.stages[stage].moves)
    moves.push_back(
        {move.value ? model_.weights[*move.value] : 1, labels_.by_stage[stage][moves.size()]});
  return moves;
}

template <std::size_t kWords>
std::uint64_t Sweep::expand(const std::uint64_t* key, std::uint64_t* next,
                            std::int64_t& ticks) const {
  const Stage& stage = plan_.stages[stage_];
  const auto meets = [&](const Mask& mask) {
    std::uint64_t common = 0;
    for (std::size_t word = 0; word < kWords; word++) common |= key[word] & mask[word];
    return common != 0;
  };
  // Without a branch, which would be mispredicted.
  const auto meets_only = [&](const auto& mask, const auto& other) {
    return meets(mask) > meets(other);
  };
  ticks += 40 + kWords * (stage.checks.size() + stage.moves.size());
  bool is_dead = false;
  for (const Stage::Check& check : stage.checks) is_dead |= meets_only(check.open, check.values);
  if (is_dead) return 0;

  std::uint64_t widened[kMostKeyWords] = {}, possible = 0;
  std::copy_n(key, kWords, widened);
  for (const auto [from, to] : stage.copies)
    widened[to / 64] = (widened[to / 64] & ~bit_of(to)) | (key[from / 64] >> from % 64 & 1)
                                                              << to % 64;
  for (std::size_t index = 0; index < stage.moves.size(); index++)
    possible |= std::uint64_t(meets_only(stage.moves[index].needed, stage.moves[index].barred))
                << index;
  ticks += 3 * stage.copies.size();

  for (std::uint64_t left = possible; left; left &= left - 1, next += kWords) {
    const Mask& kept = stage.moves[std::countr_zero(left)].kept;
    for (std::size_t word = 0; word < kWords; word++) next[word] = widened[word] & kept[word];
  }
  return possible;
}

bool Sweep::finish_stage(Budget& budget) {
  static_assert(kMostKeyWords <= 4, "longer keys have no length at compile time");
  return expand_layer(*this, budget);
}

}  // namespace ienerve::exactly_one
