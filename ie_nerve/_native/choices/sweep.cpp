#include "choices/sweep.hpp"

#include <cmath>

#include "common/simd.hpp"
#include "common/sparse_bits.hpp"

namespace ienerve::choices {
namespace {

constexpr std::size_t kLeastSlots = 256;  // So that the moves of one key cannot fill a layer.

}  // namespace

Sweep::Sweep(const Model& model, Plan plan)
    : model_(model),
      plan_(std::move(plan)),
      is_weighted_(!std::ranges::all_of(model.weights, &Number::is_one)),
      from_(kMostKeyWords, 1, 1),
      to_(kMostKeyWords, 1, 1),
      numbers_{1} {
  from_ = Layer(plan_.key_words, 1, 1);
  std::uint64_t* const entry = from_.count_of<1>(Mask{1}.data()) - 1;
  entry[plan_.key_words] = 1;
}

std::optional<Number> Sweep::run(Budget& budget, std::size_t most_bytes) {
  most_bytes_ = most_bytes;
  while (stage_ < plan_.stages.size()) {
    if (!is_begun_) begin_stage();
    const bool is_finished = with_fast_instructions([&] {
      switch (plan_.key_words) {
        case 1:
          return finish_stage<1>(budget);
        case 2:
          return finish_stage<2>(budget);
        case 3:
          return finish_stage<3>(budget);
        default:
          return finish_stage<kMostKeyWords>(budget);
      }
    });
    if (!is_finished) return std::nullopt;
    growth_ = double(to_.size()) / std::max<std::size_t>(1, from_.size());
    from_ = std::exchange(to_, Layer(1, 1, 1));
    numbers_ = std::exchange(new_numbers_, {});
    number_bytes_ = std::exchange(new_number_bytes_, 0);
    stage_++;
    slot_ = 0;
    is_begun_ = false;
  }
  // No fact matters any more, so at most one key is left.
  for (std::size_t slot = 0; slot < from_.slots(); slot++)
    if (const std::uint64_t* const entry = from_.entry(slot); entry[0]) {
      const std::uint64_t* const count = entry + plan_.key_words;
      return model_.factor *
             (is_weighted_ ? numbers_[*count - 1] : Integer({count, from_.count_words()}, false));
    }
  return Number(0);
}

// Layers grow with their keys. Apart from that, they keep growing for a part of the way.
double Sweep::forecast() const {
  if (!stage_ || stage_ >= plan_.stages.size()) return 0;
  const double log_size = std::log2(from_.size() + 1.0), bits = plan_.stages[stage_ - 1].bits;
  const double rising = (plan_.stages.size() - stage_) / 4.0;
  double states = 0;
  for (std::size_t stage = stage_; stage < plan_.stages.size(); stage++) {
    const double widening = plan_.stages[stage - 1].bits / bits;
    const double grown =
        std::min<double>(stage - stage_, rising) * std::log2(std::max(1.0, growth_));
    states += std::exp2(std::min(std::max(log_size * widening, log_size + grown), bits * widening));
  }
  return states * ticks_ / states_;
}

void Sweep::reserve(std::size_t more_bytes) const {
  if (bytes() + more_bytes > most_bytes_) throw std::bad_alloc();
}

void Sweep::begin_stage() {
  log_ways_ += std::log2(std::max<double>(1, plan_.stages[stage_].moves.size()));
  const std::size_t count_words = is_weighted_ ? 1 : std::size_t(log_ways_ + 1) / 64 + 1;
  const std::size_t slots = kLeastSlots + 2 * from_.size() * std::clamp(growth_, 1.0, 3.0);
  reserve(8 * slots * (plan_.key_words + count_words));
  to_ = Layer(plan_.key_words, count_words, slots);
  is_begun_ = true;
}

template <std::size_t kWords>
bool Sweep::finish_stage(Budget& budget) {
  const Stage& stage = plan_.stages[stage_];
  for (; slot_ < from_.slots(); slot_++) {
    const std::uint64_t* const entry = from_.entry(slot_);
    if (!entry[0]) continue;
    if (budget.exhausted()) return false;
    if (to_.is_crowded()) {
      reserve(2 * to_.bytes());
      to_.double_slots<kWords>();
    }
    const std::int64_t ticks = expand<kWords>(entry, stage);
    budget.spend(ticks);
    ticks_ += ticks;
    states_++;
  }
  return true;
}

template <std::size_t kWords>
std::int64_t Sweep::expand(const std::uint64_t* entry, const Stage& stage) {
  const auto meets = [&](const Mask& mask) {
    std::uint64_t common = 0;
    for (std::size_t word = 0; word < kWords; word++) common |= entry[word] & mask[word];
    return common != 0;
  };
  // Without a branch, which would be mispredicted.
  const auto meets_only = [&](const auto& mask, const auto& other) {
    return meets(mask) > meets(other);
  };
  std::int64_t ticks = 40 + kWords * (stage.checks.size() + stage.moves.size());
  bool is_dead = false;
  for (const Stage::Check& check : stage.checks) is_dead |= meets_only(check.open, check.values);
  if (is_dead) return ticks;

  std::uint64_t widened[kWords], possible = 0;
  std::copy_n(entry, kWords, widened);
  for (const auto [from, to] : stage.copies)
    widened[to / 64] = (widened[to / 64] & ~bit_of(to)) | (entry[from / 64] >> from % 64 & 1)
                                                              << to % 64;
  for (std::size_t index = 0; index < stage.moves.size(); index++)
    possible |= std::uint64_t(meets_only(stage.moves[index].needed, stage.moves[index].barred))
                << index;
  ticks += 3 * stage.copies.size();

  std::uint64_t keys[64][kWords];
  std::size_t found = 0;
  for (std::uint64_t left = possible; left; left &= left - 1, found++) {
    const Mask& kept = stage.moves[std::countr_zero(left)].kept;
    for (std::size_t word = 0; word < kWords; word++)
      keys[found][word] = widened[word] & kept[word];
    __builtin_prefetch(to_.entry(to_.slot_of<kWords>(keys[found])) + 16);
  }
  const std::uint64_t* const source = entry + kWords;
  const std::size_t limbs = from_.count_words();
  for (std::size_t index = 0; index < found; index++, possible &= possible - 1) {
    std::uint64_t* const target = to_.count_of<kWords>(keys[index]);
    if (is_weighted_)
      ticks += add_weighted(*source, stage.moves[std::countr_zero(possible)], *target);
    else if (const Limb carry = add_multiple(target, source, limbs, 1))
      target[limbs] += carry;
  }
  return ticks + found * (10 * kWords + 5 * limbs);
}

std::int64_t Sweep::add_weighted(std::uint64_t source, const Move& move, std::uint64_t& target) {
  scratch_ = numbers_[source - 1];
  const std::size_t limbs = move.value ? model_.weights[*move.value].limbs() : 0;
  if (move.value) scratch_ *= model_.weights[*move.value];
  if (target) {
    new_numbers_[target - 1] += scratch_;
  } else {
    new_number_bytes_ += 3 * sizeof(Number) + 8 * scratch_.limbs() + 32;  // The vector doubles.
    reserve(0);
    new_numbers_.push_back(scratch_);
    target = new_numbers_.size();
  }
  return 100 + scratch_.limbs() * (limbs + 2);
}

}  // namespace ienerve::choices
