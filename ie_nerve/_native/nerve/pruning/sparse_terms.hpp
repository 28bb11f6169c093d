// Terms as lists of literals, the heaviest first, with the terms in which each literal occurs.
//
// A literal's chance is its share of its variable's weight, and a term's is the product of those.
// Where all shares are one half and most terms meet, a literal's terms are a column of bytes in
// place of a list, and a scan adds up columns.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "common/literal.hpp"
#include "nerve/terms.hpp"

namespace ienerve::nerve {

// No term with a smaller chance is listed, so that no product of two chances underflows.
constexpr double kLeastChance = 0x1p-400;

inline double shifted(double value, std::int64_t exponent) {
  return exponent ? std::ldexp(value, std::clamp<std::int64_t>(exponent, -4000, 4000)) : value;
}

struct Share {
  double chance;
  double inverse;  // Infinite where the chance is too small to be known well.
};

struct SparseTerms {
  static constexpr std::uint32_t kEnd = ~std::uint32_t{0};

  // Makes room for so many terms, literals in them, and variables. Leaves all undefined.
  void reserve(std::size_t terms, std::size_t literal_count, std::size_t variable_count) {
    chances = chances_.reserve(terms + Terms::kPadding);
    chances_before = chances_before_.reserve(terms + 1);
    starts = starts_.reserve(terms + 1);
    literals = literals_.reserve(literal_count);
    shares = shares_.reserve(2 * variable_count);
    first_occurrence = first_occurrence_.reserve(2 * variable_count);
  }
  // At most, for all of it.
  static std::size_t bytes_for(std::size_t terms, std::size_t literals, std::size_t variables) {
    return 20 * terms + 8 * literals + 48 * variables +
           std::min(kMostColumnBytes, 2 * variables * (terms + 64));
  }
  std::size_t bytes() const {
    return 2 * chances_.bytes() + starts_.bytes() + literals_.bytes() + shares_.bytes() +
           first_occurrence_.bytes() + occurrences_.bytes() + columns_.bytes();
  }

  std::span<const Literal> term(std::size_t index) const {
    return {literals + starts[index], literals + starts[index + 1]};
  }

  // Fills in the rest, once the terms and their chances are written. It makes columns if they take
  // at most `column_bytes` for each literal of a term.
  void index(double column_bytes) {
    chances_before[0] = 0;
    std::uint32_t longest = 0;
    for (std::uint32_t each = 0; each < size; each++) {
      chances_before[each + 1] = chances_before[each] + chances[each];
      longest = std::max(longest, starts[each + 1] - starts[each]);
    }
    std::fill_n(chances + size, Terms::kPadding, 0);
    column_words = (size / 64 + 1) * 8;
    const std::size_t bytes = 16 * column_words * variables;
    columns = nullptr;
    if (longest < 256 && bytes <= kMostColumnBytes && bytes < column_bytes * starts[size])
      fill_columns();
    else
      fill_lists();
  }

  // There may be lists beside the columns.
  void fill_lists() {
    occurrences = occurrences_.reserve(std::size_t(starts[size]) + 2 * variables);
    std::fill_n(first_occurrence, 2 * variables, 0);
    for (const Literal literal : std::span(literals, starts[size])) first_occurrence[literal]++;
    for (std::uint32_t literal = 0, end = 0; literal < 2 * variables; literal++) {
      end += first_occurrence[literal];
      occurrences[first_occurrence[literal] = end++] = kEnd;
    }
    for (std::uint32_t each = size; each--;)
      for (const Literal literal : term(each)) occurrences[--first_occurrence[literal]] = each;
  }

  std::uint32_t size = 0, variables = 0;
  std::int64_t exponent = 0;  // The chances of terms are in units of 2 to this power.
  double* chances;
  double* chances_before;  // The sum of the earlier ones.
  std::uint32_t* starts;
  Literal* literals;
  Share* shares;  // By literal.
  std::uint32_t* first_occurrence;
  std::uint32_t* occurrences;  // Each literal's terms in rising order, and then kEnd.
  Word* columns;               // Null if scans use lists. See Kernels::add_columns.
  std::size_t column_words;

 private:
  static constexpr std::size_t kMostColumnBytes = 1 << 24;

  void fill_columns() {
    columns = columns_.aligned(2 * column_words * variables);
    std::fill_n(columns, 2 * column_words * variables, 0);
    for (std::uint32_t each = 0; each < size; each++) {
      Word* const first = columns + each / 64 * 8 + each % 8;
      for (const Literal literal : term(each)) first[literal * column_words] |= bit_at(each & 56);
    }
  }

  Buffer<double> chances_, chances_before_;
  Buffer<std::uint32_t> starts_, literals_, first_occurrence_, occurrences_;
  Buffer<Share> shares_;
  Buffer<Word> columns_;
};

}  // namespace ienerve::nerve
