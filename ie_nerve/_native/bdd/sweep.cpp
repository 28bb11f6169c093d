#include "bdd/sweep.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "bdd/track.hpp"
#include "bdd/weigh.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::uint32_t kNone = ~0u;

// Where a key holds the state of one factor.
struct Field {
  std::uint32_t read(const std::uint64_t* key) const { return key[word] >> shift & mask; }
  void write(std::uint64_t* key, std::uint64_t state) const {
    key[word] ^= (read(key) ^ state) << shift;
  }

  std::uint32_t word = 0, shift = 0;
  std::uint64_t mask = 0;
};

struct Schedule {
  Schedule(const Factors& factors, std::span<const Variable> order, Variable variables)
      : touched(order.size()) {
    std::vector<std::uint32_t> ranks(variables, kNone);
    for (std::size_t rank = 0; rank < order.size(); rank++) ranks[order[rank]] = rank;
    for (const auto& bdd : factors) {
      is_empty |= bdd->root == Bdd::kNever;
      std::uint32_t earliest = 0;
      for (const Literal literal : bdd->literals_along(ranks)) {
        const std::uint32_t rank = ranks[variable_of(literal)];
        if (rank == kNone || rank < earliest)
          throw std::invalid_argument("a factor is out of order");
        touched[rank].emplace_back(tracks.size(), literal);
        earliest = rank + 1;
      }
      const std::uint32_t widest = std::max(1u, std::ranges::max(bdd->widths()));
      tracks.emplace_back(bdd);
      fields.push_back({.mask = std::bit_ceil(std::uint64_t{widest}) - 1});
    }
    place_fields(factors);
  }

  // A field is 0 before its first variable and after its last, so others can use it then.
  void place_fields(const Factors& factors) {
    std::vector<std::uint64_t> taken{1};  // The lowest bit of a key is always set.
    std::vector<std::uint32_t> seen(tracks.size());
    for (const auto& step : touched) {
      if (taken.size() > 64) interruption_point();
      for (const auto& [index, literal] : step) {
        Field& field = fields[index];
        if (seen[index]++) continue;
        while (taken[field.word] & field.mask << field.shift) {
          if (++field.shift + std::bit_width(field.mask) <= 64) continue;
          field.shift = 0;
          if (++field.word == taken.size()) taken.push_back(0);
        }
        taken[field.word] |= field.mask << field.shift;
      }
      for (const auto& [index, literal] : step)
        if (const Field& field = fields[index]; seen[index] == factors[index]->literals.size())
          taken[field.word] &= ~(field.mask << field.shift);
    }
    words = taken.size();
  }

  std::vector<Track> tracks;
  std::vector<Field> fields;
  std::vector<std::vector<std::pair<std::uint32_t, Literal>>> touched;  // By rank: tracks.
  std::size_t words = 0;
  bool is_empty = false;
};

class BddSweep final : public compiled::Sweep {
 public:
  BddSweep(Schedule schedule, std::vector<Variable> order, const Problem& problem,
           const Twins* twins, std::optional<compiled::Trellis> trellis)
      : Sweep(order.size(), schedule.words, !schedule.is_empty, !problem.weights.empty(),
              std::move(trellis)),
        schedule_(std::move(schedule)),
        family_of_(schedule_.tracks.size(), kNone) {
    if (twins)
      for (const Twins::Family& family : twins->families()) {
        for (const std::uint32_t each : family.factors) family_of_[each] = families_.size();
        families_.push_back(family.factors);
      }
    for (const Variable each : order)
      for (const Literal literal : {negative(each), positive(each)})
        moves_.push_back({weight_of(problem, literal), {literal}});
  }

  template <std::size_t kWords>
  std::uint64_t expand(const std::uint64_t* key, std::uint64_t* next, std::int64_t& ticks) const {
    const std::size_t words = kWords ? kWords : key_words_;
    std::uint64_t possible = 0;
    for (const bool value : {false, true}) {
      std::copy_n(key, words, next);
      const bool lives = std::ranges::all_of(steps_, [&](const Step& step) {
        const std::uint32_t to = step.moves[step.field.read(next)][value];
        step.field.write(next, to);
        return to != kNoState;
      });
      if (lives)
        for (const std::vector<Field>& peers : sorted_) sort_states(peers, next, ticks);
      possible |= lives << value;
      next += lives * words;
    }
    ticks += (from_.size() >> 17 ? 50 : 15) + 4 * steps_.size();
    return possible;
  }

 private:
  // What the present variable does to the state of one factor.
  struct Step {
    Moves moves;
    Field field;
  };

  // By insertion, since few are out of place.
  static void sort_states(std::span<const Field> fields, std::uint64_t* key, std::int64_t& ticks) {
    for (std::size_t end = 1; end < fields.size(); end++) {
      const std::uint32_t state = fields[end].read(key);
      std::size_t place = end;
      for (; place && fields[place - 1].read(key) > state; place--)
        fields[place].write(key, fields[place - 1].read(key));
      fields[place].write(key, state);
      ticks += 4 + 3 * (end - place);
    }
  }

  std::vector<Move> moves_of(std::size_t stage, Budget& budget) override {
    steps_.clear();
    sorted_.clear();
    const auto& touched = schedule_.touched[stage];
    for (const auto& [index, literal] : touched) {
      steps_.push_back({schedule_.tracks[index].advance(literal), schedule_.fields[index]});
      budget.spend(100 + 20 * steps_.back().moves.size());
    }
    // A variable is that of one twin or of all, and the first of those stands for its family.
    for (const auto& [index, literal] : touched)
      if (const std::uint32_t family = family_of_[index];
          family != kNone && (touched.size() == 1 || families_[family][0] == index))
        note_peers(families_[family], schedule_.tracks[index], budget);
    return {moves_[2 * stage], moves_[2 * stage + 1]};
  }

  // A finished factor is left out, as its field may be another's by now.
  void note_peers(std::span<const std::uint32_t> family, const Track& moved, Budget& budget) {
    if (moved.is_finished()) return;
    sorted_.emplace_back();
    for (const std::uint32_t each : family)
      if (schedule_.tracks[each].level() == moved.level())
        sorted_.back().push_back(schedule_.fields[each]);
    budget.spend(2 * family.size());
  }

  bool finish_stage(Budget& budget) override { return expand_layer(*this, budget); }

  Schedule schedule_;
  std::vector<Move> moves_;  // For each stage, the false and the true one.
  std::vector<std::vector<std::uint32_t>> families_;
  std::vector<std::uint32_t> family_of_;  // By factor.
  std::vector<Step> steps_;
  std::vector<std::vector<Field>> sorted_;  // The fields of twins that are at one level.
};

}  // namespace

std::unique_ptr<compiled::Sweep> make_sweep(const Factors& factors, std::vector<Variable> order,
                                            const Problem& problem, const Twins* twins,
                                            bool records) {
  std::optional<compiled::Trellis> trellis;
  if (records) trellis.emplace(problem.shown(), Clause{}, true);
  Schedule schedule(factors, order, problem.variables);
  return std::make_unique<BddSweep>(std::move(schedule), std::move(order), problem, twins,
                                    std::move(trellis));
}

}  // namespace ienerve::bdd
