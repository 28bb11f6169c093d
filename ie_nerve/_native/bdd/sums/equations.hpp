// Sparse Gaussian elimination on equations between unknowns that are 0 or 1. It computes modulo a
// prime. An equation whose coefficients are small there holds in whole numbers too, since its sum
// is then too small to be any other multiple of the prime.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_map>

#include "common/budget.hpp"
#include "common/integer.hpp"

namespace ienerve::bdd {

class Equations {
 public:
  // The highest unknowns are eliminated first.
  using Unknown = std::uint64_t;
  // The sum of the terms is 0.
  using Whole = std::map<Unknown, std::int64_t>;

  void add(const Whole& equation, Budget& budget) {
    Row row;
    for (const auto& [unknown, coefficient] : equation)
      if (coefficient)
        row.emplace_back(unknown, coefficient < 0 ? kPrime + coefficient : coefficient);
    while (!row.empty() && !budget.exhausted()) {
      const auto [pivot, is_new] = rows_.try_emplace(row.back().first);
      if (is_new) return void(pivot->second = scaled(std::move(row)));
      budget.spend(100 + 8 * (row.size() + pivot->second.size()));
      // The shorter one stays, which keeps later rows short.
      if (row.size() < pivot->second.size())
        row = std::exchange(pivot->second, scaled(std::move(row)));
      row = minus(row, row.back().second, pivot->second);
    }
  }

  // The equation whose highest unknown is this one, if there is one with small whole coefficients.
  std::optional<Whole> led_by(Unknown highest, Budget& budget) const {
    const auto own = rows_.find(highest);
    if (own == rows_.end()) return std::nullopt;
    Row row = own->second;
    for (Unknown passed = highest; !row.empty() && row.front().first < passed;) {
      const Term term = *(std::ranges::lower_bound(row, passed, {}, &Term::first) - 1);
      if (const auto other = rows_.find(passed = term.first); other != rows_.end())
        row = minus(row, term.second, other->second);
      budget.spend(100 + 8 * row.size());
    }
    // Some coefficient is a power of two times their common divisor, as that of a binary digit is.
    for (const Term& term : std::span(row).first(std::min(row.size(), kMostTried))) {
      budget.spend(3000);
      for (std::uint64_t factor = inverse(term.second), tried = 0; tried < kMostTried; tried++) {
        if (std::optional<Whole> whole = lifted(row, factor)) return whole;
        factor = times(factor, 2);
      }
    }
    return std::nullopt;
  }

  static constexpr std::int64_t kLargestTotal = std::int64_t{1} << 56;  // Of their magnitudes.

 private:
  using Term = std::pair<Unknown, std::uint64_t>;
  using Row = std::vector<Term>;  // Ascending. The last coefficient of a stored one is 1.
  static constexpr std::uint64_t kPrime = (std::uint64_t{1} << 61) - 1;
  static constexpr std::size_t kMostTried = 32;

  static std::uint64_t times(std::uint64_t one, std::uint64_t other) {
    const DoubleLimb product = DoubleLimb{one} * other;
    const std::uint64_t sum = (std::uint64_t(product) & kPrime) + std::uint64_t(product >> 61);
    return sum >= kPrime ? sum - kPrime : sum;
  }
  static std::uint64_t inverse(std::uint64_t value) {
    if (value == 1 || value == kPrime - 1) return value;
    std::uint64_t power = 1;
    for (std::uint64_t exponent = kPrime - 2; exponent; exponent /= 2, value = times(value, value))
      if (exponent % 2) power = times(power, value);
    return power;
  }
  static Row scaled(Row row) {
    const std::uint64_t factor = inverse(row.back().second);
    for (Term& term : row) term.second = times(term.second, factor);
    return row;
  }

  static Row minus(const Row& row, std::uint64_t factor, const Row& other) {
    Row difference;
    difference.reserve(row.size() + other.size());
    auto own = row.begin();
    for (const auto& [unknown, coefficient] : other) {
      for (; own != row.end() && own->first < unknown; own++) difference.push_back(*own);
      std::uint64_t value = kPrime - times(factor, coefficient);
      if (own != row.end() && own->first == unknown) value += own++->second;
      if (value %= kPrime) difference.emplace_back(unknown, value);
    }
    difference.insert(difference.end(), own, row.end());
    return difference;
  }

  static std::optional<Whole> lifted(const Row& row, std::uint64_t factor) {
    Whole whole;
    std::int64_t total = 0;
    for (const auto& [unknown, coefficient] : row) {
      const std::uint64_t value = times(coefficient, factor);
      const std::int64_t nearest = value > kPrime / 2 ? value - kPrime : value;
      if ((total += std::abs(nearest)) > kLargestTotal) return std::nullopt;
      whole.emplace(unknown, nearest);
    }
    return whole;
  }

  std::unordered_map<Unknown, Row> rows_;  // By their highest unknown.
};

}  // namespace ienerve::bdd
