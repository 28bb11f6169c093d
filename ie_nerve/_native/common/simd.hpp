// Run-time choice of vector instructions. The build itself assumes none.
#pragma once

#include <atomic>

#if defined(__x86_64__)
#define IENERVE_AVX2 "avx2,bmi,bmi2,lzcnt,popcnt"
#define IENERVE_AVX512 IENERVE_AVX2 ",avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq"
#endif

namespace ienerve {

#if defined(__aarch64__)
enum class Simd { portable, neon };
constexpr const char* kSimdNames[] = {"portable", "neon"};
#else
enum class Simd { portable, avx2, avx512 };
constexpr const char* kSimdNames[] = {"portable", "avx2", "avx512"};
#endif

inline Simd best_simd() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return Simd::portable;
  const bool avx512 = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") &&
                      __builtin_cpu_supports("avx512vpopcntdq");
  return avx512 ? Simd::avx512 : Simd::avx2;
#elif defined(__aarch64__)
  return Simd::neon;
#else
  return Simd::portable;
#endif
}

// Before Zen 3, AMD's processors run pext in microcode, at several cycles for each bit of its mask.
inline bool has_quick_pext() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  return !__builtin_cpu_is("amdfam15h") && !__builtin_cpu_is("amdfam17h");
#else
  return false;
#endif
}

// What the kernels use. Tests change them to run the other paths.
inline std::atomic<Simd> active_simd{best_simd()};
inline std::atomic<bool> quick_pext{has_quick_pext()};

#if defined(__x86_64__)
template <class Body>
__attribute__((target(IENERVE_AVX2), flatten, noinline)) auto compiled_for_avx2(Body& body) {
  return body();
}

template <class Body>
__attribute__((target(IENERVE_AVX512), flatten, noinline)) auto compiled_for_avx512(Body& body) {
  return body();
}
#endif

// Runs a copy of `body`, and of all that can be inlined into it, compiled for this processor.
template <class Body>
auto with_fast_instructions(Body body) {
#if defined(__x86_64__)
  if (active_simd.load(std::memory_order_relaxed) != Simd::portable) return compiled_for_avx2(body);
#endif
  return body();
}

// The same for a loop over long rows of bits, which gains from AVX-512 too.
template <class Body>
auto with_widest_vectors(Body body) {
#if defined(__x86_64__)
  if (active_simd.load(std::memory_order_relaxed) == Simd::avx512) return compiled_for_avx512(body);
#endif
  return with_fast_instructions(body);
}

}  // namespace ienerve
