// What the files of the instruction sets include before they switch the compiler's target. Code
// from headers must stay portable, as the linker may pick any one copy of it.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <optional>
#include <tuple>

#include "common/simd.hpp"
#include "nerve/kernels.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

namespace ienerve::nerve {

inline __m128i load_pair(const void* words) {
  return _mm_loadu_si128(static_cast<const __m128i*>(words));
}

}  // namespace ienerve::nerve
#endif

#define IENERVE_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define IENERVE_BEGIN_TARGET(features) \
  IENERVE_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define IENERVE_END_TARGET IENERVE_PRAGMA(clang attribute pop)
#else

#define IENERVE_BEGIN_TARGET(features) \
  IENERVE_PRAGMA(GCC push_options) IENERVE_PRAGMA(GCC target(features))
#define IENERVE_END_TARGET IENERVE_PRAGMA(GCC pop_options)
#endif
