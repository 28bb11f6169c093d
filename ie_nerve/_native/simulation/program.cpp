#include "simulation/program.hpp"

#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>

#include "common/simd.hpp"
#include "common/sparse_bits.hpp"

namespace ienerve::simulation {
namespace {

using Inputs = std::uint64_t;  // A bit for each.

constexpr double kGateTicks = 11;
constexpr int kMostChunksBits = 16;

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

// The nodes that the watched variables and the constraints depend on.
std::vector<bool> needed_nodes(const Graph& graph, std::span<const Variable> watched) {
  std::vector<bool> is_needed(graph.first_gate() + graph.gates.size());
  for (const Variable each : watched) is_needed[variable_of(graph.literals[each])] = true;
  is_needed[variable_of(graph.holds)] = true;
  for (std::size_t gate = graph.gates.size(); gate--;)
    if (is_needed[graph.first_gate() + gate])
      for (const Variable operand : graph.gates[gate].operands) is_needed[operand] = true;
  return is_needed;
}

}  // namespace

const Block& column_of_inner(int place) {
  static const auto columns = [] {
    std::array<Block, kMostInner> all{};
    for (int each = 0; each < kMostInner; each++)
      for (unsigned lane = 0; lane < kLanes; lane++)
        all[each].words[lane / 64] |= std::uint64_t(lane >> each & 1) << lane % 64;
    return all;
  }();
  return columns[place];
}

Program::Program(const Graph& graph, std::span<const Variable> watched, int most_inner,
                 int least_chunk_bits)
    : blocks_(graph.first_gate()) {
  inner = std::min<int>(graph.inputs, most_inner);
  outer = graph.inputs - inner;
  const std::vector<bool> is_needed = needed_nodes(graph, watched);
  std::vector<Inputs> supports = {0};
  for (Variable input = 0; input < graph.inputs; input++) supports.push_back(Inputs{1} << input);
  for (const auto& [kind, operands] : graph.gates)
    supports.push_back(is_needed[supports.size()] *
                       (supports[operands[0]] | supports[operands[1]] | supports[operands[2]]));
  const std::vector<Variable> order = quickest_first(graph.inputs, supports);
  for (const Variable each : order) inputs.push_back(graph.input_variables[each]);
  std::ranges::rotate(inputs, inputs.begin() + outer);

  // A gate's level is the place of the quickest outer input that feeds it.
  std::vector<Variable> renamed(supports.size());
  std::vector<int> levels(supports.size(), outer), depths(supports.size());
  for (Variable place = 0; place < graph.inputs; place++) {
    renamed[1 + order[place]] = 1 + place;
    levels[1 + order[place]] = std::min<int>(place, outer);
  }
  std::vector<std::vector<Variable>> by_level(outer + 1);
  for (Variable node = graph.first_gate(); node < supports.size(); node++) {
    if (!is_needed[node]) continue;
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
  for (const Variable variable : watched) readers[variable_of(graph.literals[variable])] = kForever;
  readers[variable_of(graph.holds)] = kForever;
  for (Variable node = graph.first_gate(); node < supports.size(); node++)
    for (const Variable operand : graph.gates[node - graph.first_gate()].operands)
      if (is_needed[node] && readers[operand] != kForever)
        readers[operand] = levels[operand] == levels[node] ? readers[operand] + 1 : kForever;

  starts_.resize(outer + 1);
  std::vector<Variable> spare;
  for (int level = outer; level >= 0; level--) {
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
  for (const Variable variable : watched) {
    watched_.push_back(image(graph.literals[variable]));
    paces.push_back(levels[variable_of(graph.literals[variable])]);
  }
  holds_ = image(graph.holds);

  chunk_bits_ = std::max(std::min(outer, least_chunk_bits), outer - kMostChunksBits);
  chunks = std::uint64_t{1} << (outer - chunk_bits_);
  blocks_in_chunk = std::ldexp(1, chunk_bits_);
  chunk_ticks = kGateTicks * (gates_.size() + graph.inputs);
  for (int input = 0; input < chunk_bits_; input++)
    chunk_ticks +=
        std::ldexp(kGateTicks * (gates_.size() - starts_[input] + 3), chunk_bits_ - 1 - input);
  reader_bytes = blocks_ * sizeof(Block);
}

class Program::Machine final : public Reader {
 public:
  explicit Machine(const Program& program) : program_(program), blocks_(program.blocks_) {
    for (int input = 0; input < program.inner; input++)
      blocks_[1 + program.outer + input] = column_of_inner(input);
    for (int lane = 0; lane < 1 << program.inner; lane++) used_.words[lane / 64] |= bit_of(lane);
    for (const Literal each : program.watched_) watched_.push_back(column_of(each));
  }

  bool read(std::uint64_t chunk, const Visitor& visit, Control& control) override {
    std::uint64_t values = chunk << program_.chunk_bits_;
    for (int input = 0; input < program_.outer; input++) set(input, values);
    for (std::uint64_t step = 0; !(step >> program_.chunk_bits_); step++) {
      if (step % 64 == 63 && control.should_stop()) return false;
      const int flipped = step ? std::countr_zero(step) : program_.outer;
      if (step) set(flipped, values ^= std::uint64_t{1} << flipped);
      if (with_widest_vectors([&] { return evaluate(program_.starts_[flipped]); }))
        visit({values, &models_, watched_});
    }
    return true;
  }

 private:
  Column column_of(Literal literal) const {
    return {&blocks_[variable_of(literal)], is_negative(literal)};
  }
  void set(int input, std::uint64_t values) {
    std::ranges::fill(blocks_[1 + input].words, -(values >> input & 1));
  }

  // Whether any lane is a model.
  bool evaluate(std::size_t first) {
    Block* const blocks = blocks_.data();
    for (const Step& gate : std::span(program_.gates_).subspan(first)) {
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
      else if (gate.kind == Graph::Kind::majority_with_first_negated)
        apply(
            [](auto one, auto two, auto three) { return (two & three) | (~one & (two | three)); });
      else if (gate.kind == Graph::Kind::choice)
        apply([](auto one, auto two, auto three) { return (one & two) | (~one & three); });
      else
        apply([](auto one, auto two, auto three) { return (one & two) | ~(one | three); });
    }
    const Column holds = column_of(program_.holds_);
    std::uint64_t any = 0;
    for (int word = 0; word < kWords; word++)
      any |= models_.words[word] = holds[word] & used_.words[word];
    return any;
  }

  const Program& program_;
  std::vector<Block> blocks_;
  Block used_{}, models_;
  std::vector<Column> watched_;
};

std::unique_ptr<Source::Reader> Program::reader() const { return std::make_unique<Machine>(*this); }

}  // namespace ienerve::simulation
