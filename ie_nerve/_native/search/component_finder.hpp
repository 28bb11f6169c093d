// Finds what is left of a component after some of its variables were assigned.
// `left_` is all zero between calls.
#pragma once

#include "compiled/circuit.hpp"
#include "search/flood.hpp"

namespace ienerve::search {

struct Component {
  std::size_t start;  // Of its key, in the stack of keys.
  std::uint32_t key_words, variables, hash;
};

// The components that wait to be counted, innermost last.
struct ComponentStack {
  Key key(const Component& component) const {
    return {&keys[component.start], component.key_words};
  }
  std::size_t keys_end() const {
    return list.empty() ? 0 : list.back().start + list.back().key_words;
  }

  std::vector<Component> list;
  std::vector<std::uint64_t> keys;
};

class ComponentFinder {
 public:
  // A circuit is told of the assigned and the free variables, which then leave the factor at 1.
  ComponentFinder(const Layout& layout, compiled::Circuit* circuit)
      : layout_(layout),
        circuit_(circuit),
        flood_(layout),
        left_(layout.padded_words()),
        suspected_(layout.padded_words()) {}

  // Pushes the components of what `assigned` leaves of `parent`, with their keys from `keys_end`
  // on. Sets `factor` to the weight of the assigned variables and of those in no clause any more.
  // Returns its ticks.
  std::int64_t split(Key parent, std::span<const Literal> assigned, ComponentStack& stack,
                     std::size_t keys_end, Number& factor) {
    work_ = 40 + 6 * parent.size();
    factor = 1;
    words_.clear();
    for_each_word(parent, [&](BitWord entry) {
      left_[entry.word] = entry.bits;
      words_.push_back(entry);
    });
    for (const Literal literal : assigned) remove(literal, factor);
    remove_pure_hidden(factor);

    std::uint32_t variables_left = 0;
    std::erase_if(words_, [&](BitWord entry) { return !left_[entry.word]; });
    for (BitWord& entry : words_) {
      entry.bits = left_[entry.word];
      if (layout_.is_variable_word(entry.word)) variables_left += std::popcount(entry.bits);
    }

    std::size_t doublings = 0;
    for (std::size_t first = 0; variables_left; first++) {
      const std::uint32_t word = words_[first].word;
      while (left_[word]) {
        const Variable seed = 64 * word + std::countr_zero(left_[word]);
        const std::uint32_t variables =
            flood_.run(seed, left_.data(), std::span(words_).subspan(first), variables_left, work_);
        variables_left -= variables;
        if (variables > 1) {
          keys_end = push_reached(first, variables, stack, keys_end);
          continue;
        }
        words_[first].bits = left_[word];
        if (circuit_)
          circuit_->add_free(layout_.origin[seed]);
        else if (layout_.weighted[word] & bit_of(seed))
          factor *= layout_.weights[positive(seed)] + layout_.weights[negative(seed)];
        else
          doublings += (layout_.shown[word] & bit_of(seed)) != 0;
      }
    }
    if (doublings) factor <<= doublings;
    return work_;
  }

 private:
  void remove(Literal literal, Number& factor) {
    const Variable variable = variable_of(literal);
    // Learnt clauses also assign variables of other components.
    if (!(left_[variable / 64] & bit_of(variable))) return;
    left_[variable / 64] ^= bit_of(variable);
    if (circuit_) circuit_->add_literal(positive(layout_.origin[variable]) + is_negative(literal));
    if (layout_.has_hidden) {
      suspect_neighbours(variable);
      for (const BitWord clauses : layout_.satisfied_by[literal])
        for_each_bit({clauses.bits & left_[clauses.word], clauses.word},
                     [&](std::uint32_t node) { suspect_neighbours(node); });
    }
    for (const BitWord clauses : layout_.satisfied_by[literal])
      left_[clauses.word] &= ~clauses.bits;
    if (layout_.weighted[variable / 64] & bit_of(variable)) factor *= layout_.weights[literal];
    work_ += 8 + layout_.satisfied_by[literal].size();
  }

  bool occurs(Literal literal) const {
    std::uint64_t found = 0;
    for (const BitWord clauses : layout_.satisfied_by[literal])
      found |= left_[clauses.word] & clauses.bits;
    for (const Partners& row : layout_.partners[literal])
      found |= left_[row.word] & (row.positive | row.negative);
    return found;
  }

  // A hidden variable that is left with one sign may take it: the projection stays the same. The
  // solver is not told, and need not be, since every model that remains is one of its own.
  void remove_pure_hidden(Number& factor) {
    while (!suspects_.empty()) {
      const std::uint32_t word = suspects_.back();
      suspects_.pop_back();
      for_each_bit({std::exchange(suspected_[word], 0) & left_[word], word}, [&](Variable each) {
        work_ += 15;
        const bool as_positive = occurs(positive(each)), as_negative = occurs(negative(each));
        if (as_positive != as_negative) remove(positive(each) + as_negative, factor);
      });
    }
  }

  // The hidden variables next to a node that goes may have become pure.
  void suspect_neighbours(std::uint32_t node) {
    for (const BitWord near : layout_.near_variables[node]) {
      const std::uint64_t hidden = near.bits & left_[near.word] & ~layout_.shown[near.word];
      if (hidden && !suspected_[near.word]) suspects_.push_back(near.word);
      suspected_[near.word] |= hidden;
      work_ += 4;
    }
  }

  // `words_` holds what was left before the last flood.
  std::size_t push_reached(std::size_t first, std::uint32_t variables, ComponentStack& stack,
                           std::size_t start) {
    const std::size_t room = start + 2 * words_.size();
    if (stack.keys.size() < room) stack.keys.resize(room + room / 2);
    KeyWriter writer(&stack.keys[start]);
    for (BitWord& entry : std::span(words_).subspan(first)) {
      const std::uint64_t left = left_[entry.word];
      if (entry.bits != left) writer.append({entry.bits ^ left, entry.word});
      entry.bits = left;
    }
    work_ += 20 + 2 * (words_.size() - first);
    const std::size_t end = writer.end() - stack.keys.data();
    stack.list.push_back({start, std::uint32_t(end - start), variables, 0});
    return end;
  }

  const Layout& layout_;
  compiled::Circuit* const circuit_;
  Flood flood_;
  std::vector<std::uint64_t> left_, suspected_;
  std::vector<std::uint32_t> suspects_;  // The nonzero words of `suspected_`.
  std::vector<BitWord> words_;
  std::int64_t work_ = 0;
};

}  // namespace ienerve::search
