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
using Half = std::uint32_t;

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
  // Starts on a cache line.
  Value* aligned(std::size_t size) {
    constexpr std::size_t kLine = 64 / sizeof(Value);
    Value* start = reserve(size + kLine);
    return start + -(reinterpret_cast<std::uintptr_t>(start) / sizeof(Value)) % kLine;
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
using CubeView = std::span<const CubeWord>;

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

  int words() const { return words_; }
  std::size_t stride() const { return stride_; }
  Word* fixed(int word) { return planes_.data() + 2 * stride_ * word; }
  Word* value(int word) { return fixed(word) + stride(); }
  const Word* fixed(int word) const { return planes_.data() + 2 * stride_ * word; }
  const Word* value(int word) const { return fixed(word) + stride(); }
  std::size_t bytes() const { return planes_.bytes() + 4 * (lengths.size() + names.size()); }

  // Leaves the words undefined.
  void reshape(int new_size, int new_variables) {
    size = new_size;
    variables = new_variables;
    words_ = words_for(variables);
    stride_ = (size + kPadding - 1) / kPadding * kPadding;
    planes_.reserve(2 * stride_ * words_);
  }

  // The term at `index`, written to `storage`.
  CubeView term(int index, Buffer<CubeWord>& storage) const {
    const std::size_t step = stride();
    const Word* source = fixed(0) + index;
    CubeWord* cube = storage.reserve(words());
    std::size_t used = 0;
    for (int word = 0, end = words(); word < end; word++, source += 2 * step) {
      cube[used] = {word, source[0], source[step]};
      used += source[0] != 0;
    }
    return {cube, used};
  }

 private:
  int words_ = 0;
  std::size_t stride_ = 0;
  Buffer<Word> planes_;
};

// The same clauses without tautologies, and without repeated literals.
std::vector<std::int32_t> without_tautologies(PackedClauses clauses, int variables);

}  // namespace ienerve::nerve
