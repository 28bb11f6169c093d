// A function of two counts, as a matrix of bits. A function of one count has one row.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace ienerve::bdd {

class CountTable {
 public:
  CountTable() = default;
  CountTable(std::size_t rows, std::size_t columns, bool value)
      : rows_(rows),
        columns_(columns),
        width_(columns / 64 + 1),
        words_(rows * width_, -std::uint64_t{value}) {}

  std::size_t rows() const { return rows_; }
  std::size_t words() const { return words_.size(); }

  // The bits past the last column mean nothing.
  std::span<std::uint64_t> row(std::size_t index) { return {&words_[index * width_], width_}; }
  std::span<const std::uint64_t> row(std::size_t index) const {
    return {&words_[index * width_], width_};
  }

  bool at(std::size_t index, std::size_t column) const {
    return row(index)[column / 64] >> column % 64 & 1;
  }

  // From a function of the sum of row and column. With `reversed`, rows count from the last.
  CountTable spread(std::size_t rows, bool reversed) const {
    CountTable table(rows, columns_ + 1 - rows, false);
    for (std::size_t shift = 0; shift < rows; shift++) {
      const std::span<std::uint64_t> target = table.row(reversed ? rows - 1 - shift : shift);
      for (std::size_t word = 0; word < target.size(); word++)
        target[word] = word_from(shift + 64 * word);
    }
    return table;
  }

  // The table that spreads to this one, if there is one.
  std::optional<CountTable> gathered(bool reversed) const {
    const auto at_shift = [&](std::size_t shift) { return reversed ? rows_ - 1 - shift : shift; };
    CountTable sum(1, columns_ + rows_ - 1, false);
    for (std::size_t word = 0; word < width_; word++)
      sum.words_[word] = row(at_shift(0))[word] & used(word);
    for (std::size_t shift = 1; shift < rows_; shift++) {
      const std::size_t last = columns_ - 1 + shift;
      sum.words_[last / 64] |= std::uint64_t{at(at_shift(shift), columns_ - 1)} << last % 64;
      for (std::size_t word = 0; word < width_; word++)
        if ((row(at_shift(shift))[word] ^ sum.word_from(shift + 64 * word)) & used(word))
          return std::nullopt;
    }
    return sum;
  }

 private:
  std::uint64_t used(std::size_t word) const {
    return word + 1 < width_ ? ~std::uint64_t{0} : (std::uint64_t{1} << columns_ % 64) - 1;
  }
  std::uint64_t word_from(std::size_t column) const {
    const std::size_t word = column / 64, shift = column % 64;
    const std::uint64_t next = word + 1 < width_ ? words_[word + 1] : 0;
    return words_[word] >> shift | next << 1 << (63 - shift);
  }

  std::size_t rows_ = 0, columns_ = 0, width_ = 0;
  std::vector<std::uint64_t> words_;
};

}  // namespace ienerve::bdd
