// Uninitialised words for caches and tables, on huge pages where the system offers them.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <new>
#include <utility>

namespace ienerve {

class BigBlock {
 public:
  BigBlock() = default;
  explicit BigBlock(std::size_t words) { resize(words); }
  BigBlock(BigBlock&& other) noexcept { *this = std::move(other); }
  BigBlock& operator=(BigBlock&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~BigBlock() { std::free(data_); }

  // Keeps the contents. realloc moves a large block by remapping it, so it never exists twice.
  void resize(std::size_t words) {
    void* const moved = std::realloc(data_, 8 * words + 8);
    if (!moved) throw std::bad_alloc();
    data_ = static_cast<std::uint64_t*>(moved);
    size_ = words;
#ifdef MADV_HUGEPAGE
    if (const auto address = reinterpret_cast<std::uintptr_t>(moved); words >= 1 << 19)
      madvise(reinterpret_cast<void*>(address & ~std::uintptr_t{4095}),
              8 * words + 8 + address % 4096, MADV_HUGEPAGE);
#endif
  }

  std::uint64_t* data() const { return data_; }
  std::size_t size() const { return size_; }

 private:
  std::uint64_t* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace ienerve
