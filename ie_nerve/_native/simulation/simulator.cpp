#include "simulation/simulator.hpp"

#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>

#include "common/simd.hpp"

namespace ienerve::simulation {
namespace {

using Inputs = std::uint64_t;  // A bit for each.

constexpr double kGateTicks = 7, kTallyTicks = 14;

// Each next input adds the fewest gates to those that the earlier ones feed.
std::vector<Variable> quickest_first(Variable inputs, std::vector<Inputs> unfed) {
  std::vector<Variable> order(inputs);
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin(); next != order.end(); next++) {
    std::vector<std::size_t> feeds(inputs);
    for (Inputs support : unfed)
      for (; support; support &= support - 1) feeds[std::countr_zero(support)]++;
    std::iter_swap(next, std::ranges::min_element(next, order.end(), {},
                                                  [&](Variable each) { return feeds[each]; }));
    std::erase_if(unfed, [&](Inputs support) { return support >> *next & 1; });
  }
  return order;
}

template <class Function>
void combine(const std::uint64_t* one, const std::uint64_t* two, const std::uint64_t* three,
             std::uint64_t* __restrict result, int words, Function function) {
  for (int word = 0; word < words; word++)
    result[word] = function(one[word], two[word], three[word]);
}

}  // namespace

Simulator::Simulator(const Graph& graph, std::span<const Variable> kept)
    : inputs_(graph.inputs),
      blocks_(graph.first_gate()),
      outer_(std::max<int>(0, int(inputs_) - kInnerInputs)) {
  std::vector<Inputs> supports = {0};
  for (Variable input = 0; input < inputs_; input++) supports.push_back(Inputs{1} << input);
  for (const auto& [kind, operands] : graph.gates)
    supports.push_back(supports[operands[0]] | supports[operands[1]] | supports[operands[2]]);
  const std::vector<Variable> order = quickest_first(inputs_, supports);

  // A gate's level is the place of the quickest outer input that feeds it.
  std::vector<Variable> renamed(supports.size());
  std::vector<int> levels(supports.size(), outer_), depths(supports.size());
  for (Variable place = 0; place < inputs_; place++) {
    renamed[1 + order[place]] = 1 + place;
    levels[1 + order[place]] = std::min<int>(place, outer_);
  }
  std::vector<std::vector<Variable>> by_level(outer_ + 1);
  for (Variable node = graph.first_gate(); node < supports.size(); node++) {
    for (const Variable operand : graph.gates[node - graph.first_gate()].operands) {
      levels[node] = std::min(levels[node], levels[operand]);
      depths[node] = std::max(depths[node], depths[operand] + 1);
    }
    by_level[levels[node]].push_back(node);
  }
  // Runs of one kind are easy to predict, and no gate of a run waits for another.
  for (std::vector<Variable>& nodes : by_level)
    std::ranges::sort(nodes, {}, [&](Variable node) {
      return std::tuple(depths[node], graph.gates[node - graph.first_gate()].kind, node);
    });

  // A value that only its own level reads gives its block back, so that most stay in the cache.
  constexpr std::uint32_t kForever = ~0u;
  std::vector<std::uint32_t> readers(supports.size());
  std::fill_n(readers.begin(), graph.first_gate(), kForever);
  for (const Variable variable : kept) readers[variable_of(graph.literals[variable])] = kForever;
  readers[variable_of(graph.holds)] = kForever;
  for (Variable node = graph.first_gate(); node < supports.size(); node++)
    for (const Variable operand : graph.gates[node - graph.first_gate()].operands)
      if (readers[operand] != kForever)
        readers[operand] = levels[operand] == levels[node] ? readers[operand] + 1 : kForever;

  starts_.resize(outer_ + 1);
  std::vector<Variable> spare;
  for (int level = outer_; level >= 0; level--) {
    starts_[level] = gates_.size();
    for (const Variable node : by_level[level]) {
      if (spare.empty() || readers[node] == kForever) spare.push_back(blocks_++);
      gates_.push_back({graph.gates[node - graph.first_gate()], renamed[node] = spare.back()});
      spare.pop_back();
      for (Variable& operand : gates_.back().operands) {
        if (readers[operand] != kForever && !--readers[operand]) spare.push_back(renamed[operand]);
        operand = renamed[operand];
      }
    }
  }
  const auto image = [&](Literal each) -> Literal {
    return positive(renamed[variable_of(each)]) ^ is_negative(each);
  };
  for (const Variable variable : kept) kept_.push_back(image(graph.literals[variable]));
  holds_ = image(graph.holds);
}

double Simulator::step_ticks(int flipped) const {
  const auto varies = [&](Literal each) { return variable_of(each) > Variable(outer_); };
  return kGateTicks * (gates_.size() - starts_[flipped] + 1) + kept_.size() +
         kTallyTicks * (1 + std::ranges::count_if(kept_, varies));
}

double Simulator::estimated_ticks() const {
  double ticks = step_ticks(outer_);
  for (int input = 0; input < outer_; input++)
    ticks += std::ldexp(step_ticks(input), outer_ - 1 - input);
  return ticks;
}

void Simulator::evaluate(std::size_t first, Block* blocks) const {
  for (const Step& gate : std::span(gates_).subspan(first)) {
    const auto apply = [&](auto function) {
      const std::uint64_t *one = blocks[gate.operands[0]].words,
                          *two = blocks[gate.operands[1]].words,
                          *three = blocks[gate.operands[2]].words;
      combine(one, two, three, blocks[gate.result].words, kWords, function);
    };
    if (gate.kind == Graph::Kind::parity)
      apply([](auto one, auto two, auto three) { return one ^ two ^ three; });
    else if (gate.kind == Graph::Kind::majority)
      apply([](auto one, auto two, auto three) { return (two & three) | (one & (two | three)); });
    else
      apply([](auto one, auto two, auto three) { return (two & three) | (~one & (two | three)); });
  }
}

void Simulator::tally(const Block* blocks, std::vector<std::uint64_t>& counts) const {
  const auto sign = [](Literal literal) { return -std::uint64_t(is_negative(literal)); };
  const auto models_with = [&](Literal literal) {
    const Block &holds = blocks[variable_of(holds_)], &own = blocks[variable_of(literal)];
    std::uint64_t models = 0;
    for (int word = 0; word < kWords; word++)
      models +=
          std::popcount((holds.words[word] ^ sign(holds_)) & (own.words[word] ^ sign(literal)));
    return models;
  };
  const std::uint64_t all = models_with(holds_);
  counts.back() += all;
  for (std::size_t index = 0; all && index < kept_.size(); index++) {
    const Literal literal = kept_[index];
    counts[index] += variable_of(literal) > Variable(outer_)
                         ? models_with(literal)
                         : all & (blocks[variable_of(literal)].words[0] ^ sign(literal));
  }
}

std::optional<std::vector<std::uint64_t>> Simulator::run(Budget& budget) const {
  if (blocks_ * sizeof(Block) > budget.control().memory()) throw std::bad_alloc();
  std::vector<Block> blocks(blocks_);
  const int inner = inputs_ - outer_;
  for (int input = 0; input < inner; input++)
    for (unsigned lane = 0; lane < 64 * kWords; lane++)
      blocks[1 + outer_ + input].words[lane / 64] |= std::uint64_t(lane >> input & 1) << lane % 64;
  std::vector<std::int64_t> ticks;
  for (int flipped = 0; flipped <= outer_; flipped++) ticks.push_back(step_ticks(flipped));

  std::vector<std::uint64_t> counts(kept_.size() + 1);
  const bool finished = with_widest_vectors([&] {
    for (std::uint64_t step = 0; !(step >> outer_); step++) {
      if (budget.exhausted()) return false;
      const int flipped = step ? std::countr_zero(step) : outer_;
      if (step)
        for (std::uint64_t& word : blocks[1 + flipped].words) word = ~word;
      evaluate(starts_[flipped], blocks.data());
      tally(blocks.data(), counts);
      budget.spend(ticks[flipped]);
      if (step % 4096 == 0) budget.control().report_progress(std::ldexp(step, -outer_));
    }
    return true;
  });
  if (!finished) return std::nullopt;
  for (std::uint64_t& count : counts) count >>= kInnerInputs - inner;  // Lanes then repeat.
  return counts;
}

}  // namespace ienerve::simulation
