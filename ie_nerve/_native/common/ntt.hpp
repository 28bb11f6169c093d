// Products of very long numbers, by number-theoretic transforms modulo three primes.
#pragma once

#include "common/integer.hpp"

namespace ienerve {

// Its work, in products of two limbs.
double ntt_work(std::size_t left_limbs, std::size_t right_limbs);

std::vector<Limb> ntt_product(std::span<const Limb> left, std::span<const Limb> right);

}  // namespace ienerve
