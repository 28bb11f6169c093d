#include "nerve/kernels.hpp"

#include "common/simd.hpp"

namespace ienerve::nerve {

const Kernels& active_kernels() {
#if defined(__x86_64__)
  const Simd simd = active_simd.load(std::memory_order_relaxed);
  if (simd == Simd::avx512) return kAvx512Kernels;
  if (simd == Simd::avx2 && __builtin_cpu_supports("fma")) return kAvx2Kernels;
#elif defined(__aarch64__)
  if (active_simd.load(std::memory_order_relaxed) == Simd::neon) return kNeonKernels;
#endif
  return kPortableKernels;
}

}  // namespace ienerve::nerve
