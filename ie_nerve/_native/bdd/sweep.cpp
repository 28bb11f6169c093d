#include "bdd/sweep.hpp"

#include <algorithm>
#include <bit>
#include <map>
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
  // A factor's place among twins.
  struct Member {
    std::uint32_t family = kNone, start = 0;
  };

  Schedule(const Factors& factors, std::span<const Variable> order, Variable variables,
           const Twins* twins)
      : members(factors.size()), touched(order.size()) {
    if (twins) families = twins->families();
    for (std::uint32_t family = 0; family < families.size(); family++)
      for (std::size_t place = 0; const std::uint32_t each : families[family].factors)
        members[each] = {family, families[family].starts[place++]};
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
      const std::uint32_t family = members[tracks.size()].family;
      const std::uint32_t widest = family != kNone ? families[family].states()
                                                   : std::max(1u, std::ranges::max(bdd->widths()));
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

  std::vector<Twins::Family> families;
  std::vector<Member> members;
  std::vector<Track> tracks;
  std::vector<Field> fields;
  std::vector<std::vector<std::pair<std::uint32_t, Literal>>> touched;  // By rank: tracks.
  std::size_t words = 0;
  bool is_empty = false;
};

class BddSweep final : public compiled::Sweep {
 public:
  BddSweep(Schedule schedule, std::vector<Variable> order, const Problem& problem,
           std::optional<compiled::Trellis> trellis)
      : Sweep(order.size(), schedule.words, !schedule.is_empty, !problem.weights.empty(),
              std::move(trellis)),
        schedule_(std::move(schedule)),
        levels_(schedule_.tracks.size()) {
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
    // A variable is that of one twin or of all, and the first of those stands for its family.
    std::map<std::uint32_t, std::uint32_t> moved;
    for (const auto& [index, literal] : schedule_.touched[stage]) {
      steps_.push_back({by_variable(advance(index), literal), schedule_.fields[index]});
      if (const std::uint32_t family = schedule_.members[index].family; family != kNone)
        moved.emplace(family, levels_[index]);
      budget.spend(100 + 20 * steps_.back().moves.size());
    }
    for (const auto& [family, level] : moved) note_peers(schedule_.families[family], level, budget);
    return {moves_[2 * stage], moves_[2 * stage + 1]};
  }

  Moves advance(std::uint32_t factor) {
    const auto [family, start] = schedule_.members[factor];
    const std::uint32_t level = levels_[factor]++;
    if (family == kNone) return schedule_.tracks[factor].advance();
    const Moves& moves = schedule_.families[family].moves[level];
    return level ? moves : Moves{moves[start]};
  }

  // A finished factor is left out, as its field may be another's by now.
  void note_peers(const Twins::Family& family, std::uint32_t level, Budget& budget) {
    if (level == family.moves.size()) return;
    sorted_.emplace_back();
    for (const std::uint32_t each : family.factors)
      if (levels_[each] == level) sorted_.back().push_back(schedule_.fields[each]);
    budget.spend(2 * family.factors.size());
  }

  bool finish_stage(Budget& budget) override { return expand_layer(*this, budget); }

  Schedule schedule_;
  std::vector<Move> moves_;            // For each stage, the false and the true one.
  std::vector<std::uint32_t> levels_;  // By factor: how many of its variables have values.
  std::vector<Step> steps_;
  std::vector<std::vector<Field>> sorted_;  // The fields of twins that are at one level.
};

}  // namespace

std::unique_ptr<compiled::Sweep> make_sweep(const Factors& factors, std::vector<Variable> order,
                                            const Problem& problem, const Twins* twins,
                                            bool records) {
  std::optional<compiled::Trellis> trellis;
  if (records) trellis.emplace(problem.shown(), Clause{}, true);
  Schedule schedule(factors, order, problem.variables, twins);
  return std::make_unique<BddSweep>(std::move(schedule), std::move(order), problem,
                                    std::move(trellis));
}

}  // namespace ienerve::bdd
