#include "compiled/sweep.hpp"

#include <cmath>

namespace ienerve::compiled {
namespace {

constexpr std::size_t kMostMoves = 64;

}  // namespace

Sweep::Sweep(std::size_t stages, std::size_t key_words, Number factor, bool is_weighted,
             std::optional<Trellis> given)
    : trellis(std::move(given)),
      stages_(factor.is_zero() ? 0 : stages),
      key_words_(key_words),
      from_(key_words, 1, 1),
      is_weighted_(is_weighted),
      factor_(std::move(factor)),
      to_(1, 1, 1),
      next_keys_(kMostMoves * key_words) {
  next_keys_[0] = 1;
  *from_.count_of<0>(next_keys_.data()) = 1;
  if (trellis && factor_.is_zero()) trellis->add_stage({});
}

bool Sweep::run(Budget& budget, std::size_t most_bytes) {
  most_bytes_ = most_bytes;
  while (stage_ < stages_) {
    if (!is_begun_) begin_stage(budget);
    if (!finish_stage(budget)) return false;
    growth_ = double(to_.size()) / std::max<std::size_t>(1, from_.size());
    from_ = std::exchange(to_, Layer(1, 1, 1));
    numbers_ = std::exchange(new_numbers_, {});
    number_bytes_ = std::exchange(new_number_bytes_, 0);
    stage_++;
    slot_ = 0;
    is_begun_ = false;
  }
  return !trellis || trellis->build(budget, most_bytes);
}

Number Sweep::count() const {
  for (std::size_t slot = 0; slot < from_.slots(); slot++)
    if (const std::uint64_t* const entry = from_.entry(slot); entry[0]) {
      const std::uint64_t* const count = entry + key_words_;
      return factor_ *
             (is_weighted_ ? numbers_[*count - 1] : Integer({count, from_.count_words()}, false));
    }
  return 0;
}

void Sweep::reserve(std::size_t more_bytes) const {
  if (bytes() + more_bytes > most_bytes_) throw std::bad_alloc();
}

void Sweep::begin_stage(Budget& budget) {
  moves_ = moves_of(stage_, budget);
  if (trellis) {
    std::vector<Clause> labels;
    for (Move& move : moves_) labels.push_back(std::move(move.literals));
    trellis->add_stage(std::move(labels));
  }
  const std::size_t count_words = trellis || is_weighted_ ? 1 : limbs_of_next_layer();
  // A layer that is not crowded has a free slot for each move of one more key.
  const std::size_t slots =
      4 * moves_.size() + 4 + 2 * from_.size() * std::clamp(growth_, 1.0, 3.0);
  if (slots >> 31) throw std::bad_alloc();
  reserve(8 * slots * (key_words_ + count_words));
  to_ = Layer(key_words_, count_words, slots);
  budget.spend(300);
  is_begun_ = true;
}

// The bound on the counts grows faster than they do, so they are measured before it costs a limb.
std::size_t Sweep::limbs_of_next_layer() {
  const double log_moves = std::log2(std::max<double>(1, moves_.size()));
  const auto limbs = [&] { return std::size_t(log_ways_ + log_moves + 1) / 64 + 1; };
  if (limbs() > from_.count_words()) {
    std::vector<Limb> seen(from_.count_words());
    for (std::size_t slot = 0; slot < from_.slots(); slot++)
      for (std::size_t limb = 0; limb < seen.size(); limb++)
        seen[limb] |= from_.entry(slot)[key_words_ + limb];
    log_ways_ =
        std::min(log_ways_, Integer(seen, false).bit_length() + std::log2(from_.size() + 1.0));
  }
  const std::size_t needed = limbs();
  log_ways_ += log_moves;
  return needed;
}

void Sweep::keep_state(std::uint64_t source, std::uint64_t moves) {
  reserve(0);
  trellis->add_state(source - 1, moves);
}

std::int64_t Sweep::add_weighted(std::uint64_t source, const Number& weight,
                                 std::uint64_t& target) {
  scratch_ = numbers_[source - 1];
  if (!weight.is_one()) scratch_ *= weight;
  if (target) {
    new_numbers_[target - 1] += scratch_;
  } else {
    new_number_bytes_ += 3 * sizeof(Number) + 8 * scratch_.limbs() + 32;  // The vector doubles.
    reserve(0);
    new_numbers_.push_back(scratch_);
    target = new_numbers_.size();
  }
  return 100 + scratch_.limbs() * (weight.limbs() + 2);
}

}  // namespace ienerve::compiled
