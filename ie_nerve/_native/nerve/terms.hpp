// Terms, the negations of clauses, as bitsets over the variables that still occur in them.
#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "common/problem.hpp"
#include "nerve/meter.hpp"

namespace ienerve::nerve {

using Word = std::uint64_t;

constexpr int words_for(int bits) { return (bits + 63) / 64; }
constexpr Word bit_at(int index) { return Word{1} << index % 64; }
constexpr Word bits_below(int count) { return count >= 64 ? ~Word{0} : bit_at(count) - 1; }

template <class Visit>
void for_each_bit(Word bits, int first, Visit visit) {
  for (; bits; bits &= bits - 1) visit(first + std::countr_zero(bits));
}

// Scratch memory that only grows, and is never cleared or copied.
template <class Value>
class Buffer {
 public:
  Value* reserve(std::size_t size) {
    if (!values_ || size > capacity_) {
      values_.reset(new Value[size]);
      capacity_ = size;
    }
    return data();
  }
  Value* data() const { return values_.get(); }
  std::size_t bytes() const { return values_ ? capacity_ * sizeof(Value) : 0; }

 private:
  std::unique_ptr<Value[]> values_;
  std::size_t capacity_ = 0;
};

// A conjunction of literals: those words of its 012-row that fix a variable, in rising order.
struct CubeWord {
  int index;
  Word fixed, value;
};
using Cube = std::vector<CubeWord>;

// Word w of every term lies in one array, so that vector instructions compare several terms at
// once. The arrays are padded with zeros to whole vectors. `value` is 0 where `fixed` is.
class Terms {
 public:
  static constexpr int kPadding = 8;

  int size = 0;
  int variables = 0;         // Each occurs in a term.
  std::vector<int> lengths;  // Of each term.
  std::vector<int> names;    // Each variable's index in the problem. Kept only for weights.

  // Takes no tautology. Throws std::bad_alloc rather than take more than `memory` bytes.
  static Terms negating(PackedClauses clauses, int variables, std::size_t memory, Meter& meter);

  int words() const { return words_for(variables); }
  int stride() const { return (size + kPadding - 1) / kPadding * kPadding; }
  Word* fixed(int word) { return planes_.data() + std::size_t(2) * word * stride(); }
  Word* value(int word) { return fixed(word) + stride(); }
  const Word* fixed(int word) const { return planes_.data() + std::size_t(2) * word * stride(); }
  const Word* value(int word) const { return fixed(word) + stride(); }
  std::size_t bytes() const { return planes_.bytes() + 4 * (lengths.size() + names.size()); }

  // Leaves the words undefined.
  void reshape(int new_size, int new_variables) {
    size = new_size;
    variables = new_variables;
    planes_.reserve(std::size_t(2) * words() * stride());
  }

  void copy_term(int term, Cube& cube) const {
    cube.resize(words());
    std::size_t used = 0;
    for (int word = 0; word < words(); word++) {
      cube[used] = {word, fixed(word)[term], value(word)[term]};
      used += cube[used].fixed != 0;
    }
    cube.resize(used);
  }

 private:
  Buffer<Word> planes_;
};

// The same clauses without tautologies, and without repeated literals.
std::vector<std::int32_t> without_tautologies(PackedClauses clauses, int variables);

}  // namespace ienerve::nerve
