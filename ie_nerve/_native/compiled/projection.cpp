#include "compiled/projection.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

namespace ienerve::compiled {
namespace {

// The decisions that tell sorted words apart, from the highest bit down.
template <class Word>
class TrieMaker {
 public:
  explicit TrieMaker(Variable bits) : circuit(bits), bytes_(256 * (bits / 8)) {}

  // Over so many lowest bits, in which alone the words differ.
  Node of(std::span<const Word> words, Variable bits) {
    if (words.empty()) return kFalse;
    steps_.next();
    circuit.open_gate();
    if (words.size() == 1) {
      add_literals(words[0], bits / 8 * 8, bits);
      for (Variable first = 0; first + 8 <= bits; first += 8) circuit.add(byte_at(words[0], first));
      circuit.end_term();
      return circuit.close_gate();
    }
    const std::size_t zeros =
        std::ranges::partition_point(words, [&](Word each) { return !(each >> (bits - 1) & 1); }) -
        words.begin();
    for (const bool value : {true, false}) {
      circuit.add_literal(positive(bits - 1) + !value);
      circuit.add(of(value ? words.subspan(zeros) : words.first(zeros), bits - 1));
      circuit.end_term();
    }
    return circuit.close_gate();
  }

  Circuit circuit;

 private:
  void add_literals(Word word, Variable first, Variable end) {
    for (Variable bit = first; bit < end; bit++)
      circuit.add_literal(positive(bit) + !(word >> bit & 1));
  }

  Node byte_at(Word word, Variable first) {
    Node& known = bytes_[32 * first + std::uint8_t(word >> first)];
    if (known) return known;
    circuit.open_gate();
    add_literals(word, first, first + 8);
    circuit.end_term();
    return known = circuit.close_gate();
  }

  std::vector<Node> bytes_;
  Steps steps_;
};

template <class Word>
class WordSets final : public Projection {
  using Set = std::vector<Word>;

 public:
  WordSets(const Circuit& source, const Makers& makers)
      : source_(source),
        shown_(makers.size()),
        masks_(source.leaves.variables),
        gates_(source.end() - source.leaves.end()),
        next_(source.leaves.end()) {
    for (Variable bit = 0; bit < shown_; bit++)
      for (const Variable maker : makers[bit]) masks_.at(maker) |= Word{1} << bit;
    Steps steps;
    for (Node gate = next_; gate < source.end(); gate++, steps.next())
      for (const Term term : source.terms(gate))
        for (const Node factor : term)
          if (source.is_gate(factor)) about(factor).uses++;
  }

  bool run(Budget& budget, std::size_t most_bytes) override {
    most_bytes_ = most_bytes;
    for (; next_ < source_.end(); next_++) {
      if (budget.exhausted()) return false;
      sum_.clear();
      for (const Term term : source_.terms(next_)) budget.spend(add_term(term));
      keep_sum(about(next_));
    }
    return true;
  }

  std::size_t models() const override { return set_of(source_.root).size(); }

  Circuit circuit() const override {
    TrieMaker<Word> trie(shown_);
    trie.circuit.root = trie.of(set_of(source_.root), shown_);
    return std::move(trie.circuit);
  }

  double progress() const override {
    return (next_ - source_.leaves.end()) / (gates_.size() + 1.0);
  }

  std::size_t bytes() const override {
    const std::size_t scratch = sum_.capacity() + product_.capacity() + spare_.capacity();
    return source_.bytes() + sizeof(Gate) * gates_.size() + 2 * sizeof(Set) * sets_.size() +
           sizeof(Word) * (kept_words_ + scratch);
  }

 private:
  static constexpr std::size_t kLargestReused = 64;

  struct Gate {
    std::uint32_t uses, place;  // By the gates ahead, and among the sets.
  };

  Gate& about(Node gate) { return gates_[gate - source_.leaves.end()]; }

  std::span<const Word> set_of(Node node) const {
    static constexpr Word kNothingTrue = 0;
    if (node <= kTrue) return {&kNothingTrue, node};
    return sets_[gates_[node - source_.leaves.end()].place];
  }

  // Returns its ticks. The factors share no bit, so that adding a fixed part keeps the order.
  std::int64_t add_term(Term term) {
    const Leaves leaves = source_.leaves;
    std::int64_t ticks = 25 + 3 * term.size();
    Word fixed = 0;
    std::span<const Word> varying = set_of(kTrue);
    for (const Node factor : term)
      if (source_.is_gate(factor)) {
        if (const std::span<const Word> own = set_of(factor); own.size() == 1)
          fixed |= own[0];
        else
          varying = varying.size() == 1 ? own : multiplied(varying, own, ticks);
      } else if (leaves.is_literal(factor)) {
        const Literal literal = leaves.literal(factor);
        fixed |= is_negative(literal) ? 0 : masks_[variable_of(literal)];
      } else if (const Word mask = masks_[leaves.free_variable(factor)]) {
        varying = multiplied(varying, std::array{Word{0}, mask}, ticks);
      }
    ticks += sizeof(Word) / 2 * (sum_.size() + varying.size());
    merge_into_sum(varying, fixed);
    for (const Node factor : term)
      if (source_.is_gate(factor) && !--about(factor).uses) vacate(about(factor).place);
    return ticks;
  }

  std::span<const Word> multiplied(std::span<const Word> one, std::span<const Word> other,
                                   std::int64_t& ticks) {
    make_spare(double(one.size()) * other.size());
    Word* next = spare_.data();
    for (const Word first : one)
      for (const Word second : other) *next++ = first | second;
    std::ranges::sort(spare_);
    ticks += 20 + 5 * spare_.size() * std::bit_width(spare_.size());
    std::swap(spare_, product_);
    return product_;
  }

  void merge_into_sum(std::span<const Word> varying, Word fixed) {
    make_spare(sum_.size() + varying.size());
    const Word *old = sum_.data(), *const old_end = old + sum_.size();
    const Word *fresh = varying.data(), *const fresh_end = fresh + varying.size();
    Word* next = spare_.data();
    while (old != old_end && fresh != fresh_end) {
      const Word one = *old, other = *fresh | fixed;
      *next++ = std::min(one, other);
      old += one <= other;
      fresh += other <= one;
    }
    next = std::copy(old, old_end, next);
    while (fresh != fresh_end) *next++ = *fresh++ | fixed;
    spare_.resize(next - spare_.data());
    std::swap(spare_, sum_);
  }

  // A longer set could not be sorted between two looks at the clock.
  void make_spare(double words) {
    constexpr double kLongestSet = 1 << 26;
    if (words > spare_.capacity()) {
      spare_ = Set();
      if (words > kLongestSet || bytes() + sizeof(Word) * words > most_bytes_)
        throw std::bad_alloc();
    }
    spare_.resize(words);
  }

  void keep_sum(Gate& gate) {
    if (vacant_.empty()) vacant_.push_back(sets_.size()), sets_.emplace_back();
    Set& set = sets_[gate.place = vacant_.back()];
    vacant_.pop_back();
    kept_words_ -= set.capacity();
    if (bytes() + sizeof(Word) * sum_.size() > most_bytes_) throw std::bad_alloc();
    set = sum_;
    kept_words_ += set.capacity();
  }

  void vacate(std::uint32_t place) {
    if (sets_[place].capacity() > kLargestReused)
      kept_words_ -= std::exchange(sets_[place], {}).capacity();
    vacant_.push_back(place);
  }

  const Circuit& source_;
  const Variable shown_;
  std::vector<Word> masks_;  // By variable of the source: the bits that it makes true.
  std::vector<Gate> gates_;
  std::vector<Set> sets_;
  std::vector<std::uint32_t> vacant_;
  Set sum_, product_, spare_;
  Node next_;
  std::size_t kept_words_ = 0, most_bytes_ = 0;
};

}  // namespace

// A gate has the models of its largest term, or of both if they disagree on a shown variable.
double least_projection_steps(const Circuit& source, const Makers& makers) {
  const Leaves leaves = source.leaves;
  std::vector<bool> is_maker(leaves.variables);
  for (const std::vector<Variable>& some : makers)
    for (const Variable maker : some) is_maker.at(maker) = true;
  std::vector<float> least(source.end() - leaves.end());
  double total = 0;
  Steps steps;
  for (Node gate = leaves.end(); gate < source.end(); gate++, steps.next()) {
    float& own = least[gate - leaves.end()];
    Node opposite = kFalse;
    for (const Term term : source.terms(gate)) {
      float models = 1;
      for (const Node factor : term)
        if (source.is_gate(factor))
          models *= least[factor - leaves.end()];
        else if (!leaves.is_literal(factor) && is_maker[leaves.free_variable(factor)])
          models *= 2;
      const Node first = term.empty() ? kTrue : term[0];
      own = first == opposite ? own + models : std::max(own, models);
      const bool is_shown =
          !term.empty() && leaves.is_literal(first) && is_maker[variable_of(leaves.literal(first))];
      opposite = is_shown ? leaves.of_literal(negation(leaves.literal(first))) : kFalse;
      total += models;
    }
  }
  return total;
}

std::unique_ptr<Projection> make_projection(const Circuit& source, const Makers& makers) {
  if (makers.size() > Projection::kMostShown) throw std::invalid_argument("too many are shown");
  if (makers.size() <= 64) return std::make_unique<WordSets<std::uint64_t>>(source, makers);
  return std::make_unique<WordSets<unsigned __int128>>(source, makers);
}

}  // namespace ienerve::compiled
