#include "diagrams/sweep.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>

#include "diagrams/weigh.hpp"

namespace ienerve::diagrams {
namespace {

constexpr std::uint32_t kNone = ~0u;

// One factor's field in the states. It numbers the nodes that can be reached at present.
struct Track {
  // The number that each of the present ones leads to for a false and a true variable, or kNone.
  std::vector<std::array<std::uint32_t, 2>> advance(Literal literal) {
    std::vector<std::array<std::uint32_t, 2>> moves;
    std::vector<std::uint32_t> next;
    for (const std::uint32_t index : layer) {
      const Function::Node node = function->nodes[index];
      std::array<std::uint32_t, 2>& move = moves.emplace_back();
      for (const bool holds : {false, true}) {
        const std::uint32_t child = node.level > level ? index : holds ? node.high : node.low;
        if (child != Function::kNever && numbers[child] == kNone) {
          numbers[child] = next.size();
          next.push_back(child);
        }
        move[holds != is_negative(literal)] = numbers[child];
      }
    }
    for (const std::uint32_t index : layer = std::move(next)) numbers[index] = kNone;
    level++;
    return moves;
  }

  std::shared_ptr<const Function> function;
  std::vector<std::uint32_t> layer, numbers;
  std::uint32_t level = 0, word = 0, shift = 0;
  std::uint64_t mask = 0;
};

struct Schedule {
  Schedule(const Factors& factors, std::span<const Variable> order, Variable variables)
      : touched(order.size()) {
    std::vector<std::uint32_t> ranks(variables, kNone);
    for (std::size_t rank = 0; rank < order.size(); rank++) ranks[order[rank]] = rank;
    for (const auto& function : factors) {
      is_empty |= function->root == Function::kNever;
      std::uint32_t earliest = 0;
      for (const Literal literal : function->literals_along(ranks)) {
        const std::uint32_t rank = ranks[variable_of(literal)];
        if (rank == kNone || rank < earliest)
          throw std::invalid_argument("a factor is out of order");
        touched[rank].emplace_back(tracks.size(), literal);
        earliest = rank + 1;
      }
      const std::uint32_t widest = std::max(1u, std::ranges::max(function->widths()));
      tracks.push_back({function, {function->root}, std::vector(function->nodes.size(), kNone)});
      tracks.back().mask = std::bit_ceil(std::uint64_t{widest}) - 1;
    }
    place_fields();
  }

  // A field is 0 before its first variable and after its last, so others can use it then.
  void place_fields() {
    std::vector<std::uint64_t> taken(1);
    std::vector<std::uint32_t> seen(tracks.size());
    for (const auto& step : touched) {
      for (const auto& [index, literal] : step) {
        Track& track = tracks[index];
        if (seen[index]++) continue;
        while (taken[track.word] & track.mask << track.shift) {
          if (++track.shift + std::bit_width(track.mask) <= 64) continue;
          track.shift = 0;
          if (++track.word == taken.size()) taken.push_back(0);
        }
        taken[track.word] |= track.mask << track.shift;
      }
      for (const auto& [index, literal] : step)
        if (const Track& track = tracks[index]; seen[index] == track.function->literals.size())
          taken[track.word] &= ~(track.mask << track.shift);
    }
    words = taken.size();
  }

  std::vector<Track> tracks;
  std::vector<std::vector<std::pair<std::uint32_t, Literal>>> touched;  // By rank: tracks.
  std::size_t words = 0;
  bool is_empty = false;
};

template <class Value>
class SweepOver final : public Sweep {
  static constexpr bool kIsPlain = std::is_same_v<Value, DoubleLimb>;

 public:
  SweepOver(const Factors& factors, std::span<const Variable> order, const Problem& problem)
      : schedule_(factors, order, problem.variables), words_(schedule_.words), key_(words_) {
    for (const Variable each : order)
      weights_.push_back({weight_of(problem, negative(each)), weight_of(problem, positive(each))});
    present_ = {key_, {1}, !schedule_.is_empty};
  }

  std::optional<Number> run(Budget& budget, std::size_t most_bytes) override {
    for (; rank_ < weights_.size() && present_.size; rank_++) {
      if (!state_) begin_level(budget, most_bytes);
      while (state_ < present_.size) {
        budget.spend(expand(state_++));
        if (budget.exhausted()) return std::nullopt;
      }
      std::swap(present_, next_);
      state_ = 0;
    }
    if (!present_.size) return 0;
    if constexpr (kIsPlain)
      return Integer(std::array{Limb(present_.values[0]), Limb(present_.values[0] >> 64)}, false);
    else
      return present_.values[0];
  }

  std::size_t bytes() const override {
    return bytes_per_state_ * (present_.values.size() + next_.values.size()) + 4 * slots_.size();
  }
  double progress() const override { return rank_ / (weights_.size() + 1.0); }

 private:
  struct Level {
    std::vector<std::uint64_t> keys;
    std::vector<Value> values;  // Those past `size` are kept for their storage.
    std::size_t size = 0;
  };
  struct Move {
    std::vector<std::array<std::uint32_t, 2>> targets;
    std::uint32_t word, shift;
    std::uint64_t mask;
  };

  void begin_level(Budget& budget, std::size_t most_bytes) {
    if constexpr (!kIsPlain) limbs_ = present_.values[present_.size / 2].limbs() + 1;
    bytes_per_state_ = 8 * words_ + sizeof(Value) + (kIsPlain ? 0 : 24 + 8 * limbs_);
    const std::size_t most = 2 * present_.size;
    if (most >> 31 || 2 * most * (bytes_per_state_ + 8) > most_bytes) throw std::bad_alloc();

    moves_.clear();
    for (const auto& [index, literal] : schedule_.touched[rank_]) {
      Track& track = schedule_.tracks[index];
      moves_.push_back({track.advance(literal), track.word, track.shift, track.mask});
      budget.spend(100 + 20 * moves_.back().targets.size());
    }
    slots_.assign(std::bit_ceil(most + most / 2), kNone);
    next_.keys.clear();
    next_.keys.reserve(most * words_);
    next_.values.reserve(most);
    next_.size = 0;
  }

  // Returns its ticks.
  std::int64_t expand(std::size_t state) {
    for (const bool value : {false, true}) {
      std::copy_n(&present_.keys[state * words_], words_, key_.data());
      const bool lives = std::ranges::all_of(moves_, [&](const Move& move) {
        const std::uint64_t from = key_[move.word] >> move.shift & move.mask;
        const std::uint32_t to = move.targets[from][value];
        key_[move.word] ^= (from ^ to) << move.shift;
        return to != kNone;
      });
      if (!lives) continue;
      if constexpr (!kIsPlain)
        if (const Number& weight = weights_[rank_][value]; !weight.is_one()) {
          product_ = present_.values[state];
          add(product_ *= weight);
          continue;
        }
      add(present_.values[state]);
    }
    return (slots_.size() >> 18 ? 90 : 35) + 4 * (moves_.size() + words_) +
           (kIsPlain ? 0 : 60 + 5 * limbs_);
  }

  void add(const Value& value) {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : key_) hash = (std::rotl(hash, 27) ^ word) * 0x9E3779B97F4A7C15;
    for (std::size_t place = hash >> (std::countl_zero(slots_.size()) + 1);; place++) {
      std::uint32_t& slot = slots_[place & (slots_.size() - 1)];
      if (slot == kNone) {
        slot = next_.size++;
        for (const std::uint64_t word : key_) next_.keys.push_back(word);
        slot < next_.values.size() ? void(next_.values[slot] = value)
                                   : next_.values.push_back(value);
        return;
      }
      std::uint64_t differences = 0;
      for (std::size_t word = 0; word < words_; word++)
        differences |= key_[word] ^ next_.keys[slot * words_ + word];
      if (!differences) return void(next_.values[slot] += value);
    }
  }

  Schedule schedule_;
  const std::size_t words_;
  std::vector<std::uint64_t> key_;
  std::vector<std::array<Number, 2>> weights_;  // By rank: when false, and when true.
  std::vector<Move> moves_;
  Level present_, next_;
  std::vector<std::uint32_t> slots_;  // Open addressing over the next level.
  std::size_t rank_ = 0, state_ = 0, bytes_per_state_ = 0, limbs_ = 0;
  Number product_;
};

}  // namespace

std::unique_ptr<Sweep> Sweep::over(const Factors& factors, std::span<const Variable> order,
                                   const Problem& problem) {
  // No more than 2^127 assignments cannot overflow two limbs.
  if (problem.weights.empty() && order.size() < 128)
    return std::make_unique<SweepOver<DoubleLimb>>(factors, order, problem);
  return std::make_unique<SweepOver<Number>>(factors, order, problem);
}

}  // namespace ienerve::diagrams
