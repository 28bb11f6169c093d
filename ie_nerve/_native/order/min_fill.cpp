// fill_[v] is always the exact number of pairs of neighbours of v that are not joined. Where
// vertices have weights, each counts as so many, here and in the degrees.
#include "order/min_fill.hpp"

#include <cmath>
#include <random>

#include "common/simd.hpp"

namespace ienerve {
namespace {

// A tournament tree: each inner node holds the lower of its children.
class Tournament {
 public:
  explicit Tournament(std::size_t size)
      : leaves_(std::bit_ceil(size + 1)), nodes_(2 * leaves_, kOut) {}

  bool empty() const { return nodes_[1] == kOut; }
  Variable winner() const { return Variable(nodes_[1]); }
  void remove(Variable vertex) { put(vertex, kOut); }

  // Floats that are not negative are ordered like their bits. Ties go to the lowest vertex.
  void set(Variable vertex, bool deferred, float score) {
    put(vertex, std::uint64_t{deferred} << 63 |
                    std::uint64_t{std::bit_cast<std::uint32_t>(score)} << 32 | vertex);
  }

 private:
  static constexpr std::uint64_t kOut = ~std::uint64_t{0};

  void put(Variable vertex, std::uint64_t value) {
    for (std::size_t node = leaves_ + vertex; node && nodes_[node] != value; node /= 2) {
      nodes_[node] = value;
      value = std::min(value, nodes_[node ^ 1]);
    }
  }

  std::size_t leaves_;
  std::vector<std::uint64_t> nodes_;
};

using Graph = std::vector<SparseBits>;

template <bool kIsWeighted>
class MinFill {
 public:
  MinFill(Graph graph, const OrderOptions& options, Budget& budget)
      : graph_(std::move(graph)),
        options_(options),
        budget_(budget),
        degree_(graph_.size()),
        fill_(graph_.size()),
        noise_(graph_.size()),
        queue_(graph_.size()),
        row_(graph_.size() / 64 + 1),
        touched_(row_.size()) {
    for (const std::uint32_t size : options.sizes)
      weights_.push_back(kUnit * std::log2(size) + 0.5);
    if (!options.seed) return;
    std::mt19937_64 random(options.seed);
    std::uniform_real_distribution<float> uniform;
    const float spread = options.seed % 4 < 2 ? 0.01f : 0.3f * uniform(random);
    for (float& noise : noise_) noise = spread * uniform(random);
    per_neighbour_ = options.seed % 2;
    if (kIsWeighted && options.seed % 3) degree_share_ = std::exp2(6 * uniform(random) - 3);
  }

  Elimination run() {
    Elimination result;
    result.variables = graph_.size();
    if (!count_fill()) return result;
    while (!queue_.empty() && !budget_.exhausted()) {
      const Variable vertex = queue_.winner();
      if (is_too_wide(vertex)) break;
      queue_.remove(vertex);
      eliminate(vertex);
      result.order.push_back(vertex);
      result.later.append(neighbours_);
    }
    return result;
  }

 private:
  static constexpr std::int64_t kUnit = kIsWeighted ? 16 : 1;  // The weight of two values.

  std::int64_t weight(Variable vertex) const { return kIsWeighted ? weights_[vertex] : 1; }
  std::int64_t weight(BitWord vertices) const {
    if (!kIsWeighted) return std::popcount(vertices.bits);
    std::int64_t sum = 0;
    for_each_bit(vertices, [&](Variable each) { sum += weights_[each]; });
    return sum;
  }
  bool is_too_wide(Variable vertex) const { return degree_[vertex] > kUnit * options_.widest; }

  // Writes a vertex's neighbours into `row_`, or wipes them again.
  void load_row(Variable vertex) {
    for (const BitWord entry : graph_[vertex]) row_[entry.word] = entry.bits;
    budget_.spend(10 + 2 * graph_[vertex].size());
  }
  void wipe_row(Variable vertex) {
    for (const BitWord entry : graph_[vertex]) row_[entry.word] = 0;
  }

  bool count_fill() {
    for (Variable vertex = 0; vertex < graph_.size(); vertex++)
      for (const BitWord entry : graph_[vertex]) degree_[vertex] += weight(entry);
    for (Variable vertex = 0; vertex < graph_.size(); vertex++) {
      if (budget_.exhausted()) return false;
      load_row(vertex);
      // Each edge is seen from its end of higher degree, so that hubs are not scanned often.
      for (const BitWord entry : graph_[vertex])
        for_each_bit(entry, [&](Variable other) {
          if (std::pair(degree_[other], other) > std::pair(degree_[vertex], vertex)) return;
          std::int64_t common = 0;
          for (const BitWord theirs : graph_[other])
            common += weight({theirs.bits & row_[theirs.word], theirs.word});
          fill_[vertex] += weight(other) * (degree_[vertex] - weight(other) - common);
          fill_[other] += weight(vertex) * (degree_[other] - weight(vertex) - common);
          budget_.spend(8 + graph_[other].size());
        });
      wipe_row(vertex);
    }
    for (Variable vertex = 0; vertex < graph_.size(); vertex++) {
      fill_[vertex] /= 2;
      enqueue(vertex);
    }
    return true;
  }

  void enqueue(Variable vertex) {
    const float degree = float(degree_[vertex]) / kUnit,
                fill = float(fill_[vertex]) / kUnit / kUnit;
    float score = (per_neighbour_ ? fill / (degree + 1) : fill) + 1e-3f * std::min(degree, 900.0f);
    if (kIsWeighted && fill > 0) score += degree_share_ * (degree + float(weight(vertex)) / kUnit);
    score = score * (1 + noise_[vertex]) + (is_too_wide(vertex) ? 1e6f : 0);
    queue_.set(vertex, vertex < options_.first_hidden || vertex >= options_.last_hidden, score);
    budget_.spend(15);
  }

  void touch(BitWord vertices) {
    if (!touched_[vertices.word] && vertices.bits) touched_words_.push_back(vertices.word);
    touched_[vertices.word] |= vertices.bits;
  }

  // `row_` holds the neighbours of `left`.
  void join(Variable left, Variable right) {
    std::int64_t common = 0;
    for (const BitWord entry : graph_[right]) {
      const BitWord both{entry.bits & row_[entry.word], entry.word};
      common += weight(both);
      for_each_bit(both, [&](Variable witness) { fill_[witness] -= weight(left) * weight(right); });
      touch(both);
    }
    for (const auto& [one, other] : {std::pair(left, right), std::pair(right, left)}) {
      fill_[one] += weight(other) * (degree_[one] - common);
      degree_[one] += weight(other);
    }
    insert(graph_[left], right);
    insert(graph_[right], left);
    row_[right / 64] |= bit_of(right);
    budget_.spend(70 + 6 * graph_[right].size() + common / kUnit);
  }

  void eliminate(Variable vertex) {
    neighbours_.clear();
    for (const BitWord entry : graph_[vertex]) {
      for_each_bit(entry, [&](Variable other) { neighbours_.push_back(other); });
      touch(entry);
    }
    for (const Variable left : neighbours_) {
      if (!fill_[vertex]) break;
      load_row(left);
      for (const BitWord entry : graph_[vertex])
        for_each_bit({entry.bits & ~row_[entry.word], entry.word}, [&](Variable right) {
          if (right != left) join(left, right);
        });
      wipe_row(left);
    }
    for (const Variable other : neighbours_) {
      degree_[other] -= weight(vertex);
      fill_[other] -= weight(vertex) * (degree_[other] + weight(other) - degree_[vertex]);
      erase(graph_[other], vertex);
    }
    for (const std::uint32_t word : touched_words_)
      for_each_bit({std::exchange(touched_[word], 0), word}, [&](Variable other) {
        if (other != vertex) enqueue(other);
      });
    touched_words_.clear();
    budget_.spend(200 + 30 * neighbours_.size());
  }

  Graph graph_;
  const OrderOptions options_;
  Budget& budget_;
  std::vector<std::int64_t> degree_, fill_, weights_;
  std::vector<float> noise_;
  bool per_neighbour_ = false;
  float degree_share_ = 0;  // With many values, the size of a table matters as well as its fill.
  Tournament queue_;
  std::vector<std::uint64_t> row_, touched_;
  std::vector<std::uint32_t> touched_words_;
  std::vector<Variable> neighbours_;
};

}  // namespace

std::size_t Elimination::widest_bag() const {
  std::size_t width = complete() ? 0 : variables - order.size() - 1;
  for (std::size_t step = 0; step < order.size(); step++)
    width = std::max(width, later[step].size());
  return width;
}

double Elimination::log_size() const {
  const int width = widest_bag();
  double sum = complete() ? 0 : std::ldexp(1, int(variables - order.size()) - 1 - width);
  for (std::size_t step = 0; step < order.size(); step++)
    sum += std::ldexp(1, int(later[step].size()) - width);
  return width + std::log2(sum);
}

std::vector<std::uint32_t> Elimination::steps() const {
  std::vector<std::uint32_t> step_of(variables, order.size());
  for (std::uint32_t step = 0; step < order.size(); step++) step_of[order[step]] = step;
  return step_of;
}

std::vector<std::uint32_t> Elimination::parents() const {
  const std::vector<std::uint32_t> step_of = steps();
  std::vector<std::uint32_t> parent(order.size(), order.size());
  for (std::uint32_t step = 0; step < order.size(); step++)
    for (const Variable other : later[step]) parent[step] = std::min(parent[step], step_of[other]);
  return parent;
}

Elimination min_fill(Variable variables, const std::vector<Clause>& clauses,
                     const OrderOptions& options, Budget& budget) {
  Graph graph(variables);
  budget.spend(100 * variables);
  for (const Clause& clause : clauses) {
    budget.spend(40 + 6 * clause.size() * clause.size());
    if (budget.exhausted()) return {variables, {}, {}};
    for (const Literal left : clause)
      for (const Literal right : clause)
        if (left != right) insert(graph[variable_of(left)], variable_of(right));
  }
  if (!options.sizes.empty()) return MinFill<true>(std::move(graph), options, budget).run();
  MinFill<false> search(std::move(graph), options, budget);
  return with_fast_instructions([&] { return search.run(); });
}

}  // namespace ienerve
