#include "compiled/factored.hpp"

#include <utility>

#include "common/interruption.hpp"

namespace ienerve::compiled {
namespace {

using Shared = std::shared_ptr<const Factor>;

bool has(const Factored& term, const Factor& factor) {
  return std::ranges::binary_search(term.factors, factor.serial, {}, &Factor::serial);
}

Factored take_common(std::vector<Factored>& terms) {
  Factored common{1, 0, terms[0].free, terms[0].factors};
  for (const Factored& term : std::span(terms).subspan(1)) {
    common.free = std::min(common.free, term.free);
    std::erase_if(common.factors, [&](const Shared& each) { return !has(term, *each); });
  }
  for (Factored& term : terms) {
    term.free -= common.free;
    std::erase_if(term.factors, [&](const Shared& each) { return has(common, *each); });
  }
  return common;
}

// The one that saves the most coefficients if it is taken out of the terms that have it, or null.
const Factor* most_shared(const std::vector<Factored>& terms) {
  std::vector<const Factor*> all;
  for (const Factored& term : terms)
    for (const Shared& each : term.factors) all.push_back(each.get());
  std::ranges::sort(all, {}, &Factor::serial);
  const Factor* best = nullptr;
  for (std::size_t at = 1, saved = 0, most = 0; at < all.size(); at++) {
    saved = all[at] == all[at - 1] ? saved + all[at]->polynomial.coefficients.size() : 0;
    if (saved > most) best = all[at], most = saved;
  }
  return best;
}

}  // namespace

void Factored::multiply(const Factored& other, std::uint32_t precision) {
  if (!other.scalar.is_one()) (scalar *= other.scalar).shorten(precision);
  lowest += other.lowest;
  free += other.free;
  const auto middle = factors.insert(factors.end(), other.factors.begin(), other.factors.end());
  std::ranges::inplace_merge(factors, middle, {}, &Factor::serial);
}

Factored Factoring::sum(std::vector<Factored> terms) {
  if (terms.size() == 1) return std::move(terms[0]);
  Factored result = take_common(terms);
  if (const Factor* const factor = terms.size() > 2 ? most_shared(terms) : nullptr) {
    std::vector<Factored> sides[2];
    for (Factored& term : terms) sides[has(term, *factor)].push_back(std::move(term));
    terms.clear();
    for (std::vector<Factored>& side : sides) terms.push_back(sum(std::move(side)));
    result.multiply(take_common(terms), precision_);
  }
  // By Horner's rule in 1 + x.
  std::ranges::stable_sort(terms, std::greater(), &Factored::free);
  Polynomial total;
  for (std::size_t free = terms[0].free; Factored& term : terms) {
    interruption_point();
    total.add_free(std::exchange(free, term.free) - term.free, precision_);
    term.free = 0;
    total.coefficients.empty() ? void(total = expanded(term))
                               : total.add(expanded(term), precision_);
  }
  result.multiply(as_factor(std::move(total)), precision_);
  return result;
}

Factored Factoring::as_factor(Polynomial polynomial) {
  Factored result{1, std::exchange(polynomial.lowest, 0), 0, {}};
  const std::vector<Number>& own = polynomial.coefficients;
  if (own.size() == 1 || (own.size() == 2 && own[0] == own[1])) {
    result.scalar = own[0];
    result.free = own.size() - 1;
    return result;
  }
  const std::size_t bytes = 128 + polynomial.bytes();
  bytes_ += bytes;
  const auto release = [this, bytes](const Factor* done) { bytes_ -= bytes, delete done; };
  result.factors.push_back(Shared(new Factor{serial_++, std::move(polynomial)}, release));
  return result;
}

Polynomial Factoring::expanded(const Factored& value) const {
  std::vector<const Polynomial*> factors;
  for (const Shared& each : value.factors) factors.push_back(&each->polynomial);
  Polynomial product = product_of(std::move(factors), precision_);
  product.scale(value.scalar, precision_);
  product.add_free(value.free, precision_);
  product.lowest += value.lowest;
  return product;
}

}  // namespace ienerve::compiled
