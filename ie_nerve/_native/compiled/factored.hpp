// Polynomials that stay products for as long as they can.
//
// Long products are nearly all the work of the counts by size. The terms of a circuit share most of
// their factors with their neighbours, and a sum need only multiply out what its terms do not
// share.
#pragma once

#include <memory>

#include "common/polynomial.hpp"

namespace ienerve::compiled {

struct Factor {
  std::uint64_t serial;
  Polynomial polynomial;
};

struct Factored {
  void multiply(const Factored& other, std::uint32_t precision);
  std::size_t bytes() const { return sizeof *this + 64 + 8 * scalar.limbs() + 16 * factors.size(); }

  Number scalar = 1;
  std::size_t lowest = 0, free = 0;                    // The powers of x and of 1 + x.
  std::vector<std::shared_ptr<const Factor>> factors;  // By their serials, each once.
};

// It must outlive the factors that it makes.
class Factoring {
 public:
  explicit Factoring(std::uint32_t precision) : precision_(precision) {}

  // Of one or more terms, by Horner's rule in the factors that most of them have.
  Factored sum(std::vector<Factored> terms);
  Polynomial expanded(const Factored& value) const;
  std::size_t bytes() const { return bytes_; }

 private:
  Factored as_factor(Polynomial polynomial);

  const std::uint32_t precision_;
  std::uint64_t serial_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace ienerve::compiled
