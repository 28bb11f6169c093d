#include <bit>
#include <cmath>
#include <cstring>

#include "common/big_block.hpp"
#include "common/simd.hpp"
#include "common/sparse_bits.hpp"
#include "simulation/image.hpp"

namespace ienerve::simulation {
namespace {

constexpr std::size_t kAhead = 24;  // So many keys are fetched from memory at a time.

class Bitmap final : public Image {
  static constexpr int kChunkBits = 4, kMostChunksBits = 16;

 public:
  Bitmap(int bits, int slice_bits, std::uint64_t slice, int most_inner, int cached_bits)
      : slice_bits_(slice_bits),
        cached_bits_(cached_bits),
        slice_(slice),
        words_(std::max<std::uint64_t>(1, std::uint64_t{1} << slice_bits >> 6)) {
    std::fill_n(words_.data(), words_.size(), 0);
    inner = std::min(slice_bits, most_inner);
    outer = bits - inner;
    const int block_bits = slice_bits - inner;
    chunk_bits_ = std::max(std::min(block_bits, kChunkBits), block_bits - kMostChunksBits);
    chunks = std::uint64_t{1} << (block_bits - chunk_bits_);
    blocks_in_chunk = std::uint64_t{1} << chunk_bits_;
    chunk_ticks = 60 * blocks_in_chunk;
  }

  std::unique_ptr<Marker> marker(Control& control) override {
    return std::make_unique<Regions>(*this, control);
  }

  std::uint64_t size() const override { return size_; }
  std::size_t bytes() const override { return 8 * words_.size(); }

  std::unique_ptr<Reader> reader() const override {
    struct Own final : Reader {
      explicit Own(const Bitmap& map) : map(map) {}
      bool read(std::uint64_t chunk, const Visitor& visit, Control&) override {
        const std::uint64_t first = chunk << map.chunk_bits_, lanes = std::uint64_t{1} << map.inner;
        for (std::uint64_t index = first; index < first + map.blocks_in_chunk; index++) {
          std::memcpy(block.words, map.words_.data() + index * lanes / 64, (lanes + 63) / 64 * 8);
          if (lanes < 64)
            block.words[0] = block.words[0] >> index * lanes % 64 & (bit_of(lanes) - 1);
          if (std::ranges::any_of(block.words, std::identity()))
            visit({map.slice_ << (map.slice_bits_ - map.inner) | index, &block, {}});
        }
        return true;
      }
      const Bitmap& map;
      Block block{};
    };
    return std::make_unique<Own>(*this);
  }

 private:
  // Scattered keys would each cost a trip to memory. They wait with the others of their region,
  // until there are several for each line of the cache.
  class Regions final : public Marker {
   public:
    Regions(Bitmap& map, Control& control) : map_(map), is_shared_(control.threads > 1) {
      const int region_bits = std::min(kMostRegionsBits, map.slice_bits_ - map.cached_bits_ + 1);
      const double room = std::min(map.bytes() / 2.0, 0.5 * control.memory() - 0.5 * map.bytes());
      shift_ = map.slice_bits_ - region_bits;
      if (region_bits < 2 || shift_ < 6 || shift_ > 32 || room <= 0) return;
      // An odd number of lines keeps the regions apart in the cache.
      capacity_ = (std::size_t(std::ldexp(room / control.threads, -region_bits)) / 64 | 1) * 16;
      waiting_.resize((capacity_ << region_bits) / 2 + kAhead);
      sizes_.resize(std::size_t{1} << region_bits);
    }

    void mark(std::span<std::uint64_t> keys) override {
      keys = map_.within_slice(keys);
      if (sizes_.empty()) return set<std::uint64_t>(0, keys);
      const int shift = shift_;
      const std::size_t capacity = capacity_;
      std::uint32_t* const first = offsets(0);
      std::size_t* const sizes = sizes_.data();
      for (const std::uint64_t key : keys) {
        const std::size_t region = key >> shift;
        std::uint32_t* const place = first + region * capacity + sizes[region];
        *place = key ^ region << shift;
        __builtin_prefetch(place + kAhead, 1);
        if (++sizes[region] == capacity) flush(region);
      }
    }

    void flush() override {
      for (std::size_t region = 0; region < sizes_.size(); region++) flush(region);
    }

   private:
    static constexpr int kMostRegionsBits = 9;

    std::uint32_t* offsets(std::size_t region) {
      return reinterpret_cast<std::uint32_t*>(waiting_.data()) + region * capacity_;
    }
    void flush(std::size_t region) {
      set<std::uint32_t>(region << shift_, {offsets(region), std::exchange(sizes_[region], 0)});
    }

    template <class Key>
    void set(std::uint64_t base, std::span<const Key> keys) {
      std::uint64_t* const words = map_.words_.data() + base / 64;
      map_.size_ += with_fast_instructions(
          [&] { return is_shared_ ? set_all<true>(words, keys) : set_all<false>(words, keys); });
    }

    Bitmap& map_;
    const bool is_shared_;
    int shift_;
    std::size_t capacity_ = 0;
    BigBlock waiting_;
    std::vector<std::size_t> sizes_;
  };

  std::span<std::uint64_t> within_slice(std::span<std::uint64_t> keys) const {
    if (slice_bits_ == inner + outer) return keys;
    std::size_t kept = 0;
    for (const std::uint64_t key : keys) {
      keys[kept] = key ^ slice_ << slice_bits_;
      kept += key >> slice_bits_ == slice_;
    }
    return keys.first(kept);
  }

  // Returns how many are new.
  template <bool kIsShared, class Key>
  static std::uint64_t set_all(std::uint64_t* words, std::span<const Key> keys) {
    std::uint64_t added = 0;
    for (std::size_t place = 0; place < keys.size(); place++) {
      __builtin_prefetch(words + keys[std::min(place + kAhead, keys.size() - 1)] / 64, 1);
      std::uint64_t* const word = words + keys[place] / 64;
      const std::uint64_t bit = std::uint64_t{1} << keys[place] % 64;
      if constexpr (kIsShared) {
        if (!(__atomic_load_n(word, __ATOMIC_RELAXED) & bit))
          added += !(__atomic_fetch_or(word, bit, __ATOMIC_RELAXED) & bit);
      } else {
        added += !(std::exchange(*word, *word | bit) & bit);
      }
    }
    return added;
  }

  const int slice_bits_, cached_bits_;
  const std::uint64_t slice_;
  int chunk_bits_;
  BigBlock words_;
  std::atomic<std::uint64_t> size_{0};
};

}  // namespace

std::unique_ptr<Image> make_bitmap(int bits, int slice_bits, std::uint64_t slice, int most_inner,
                                   int cached_bits) {
  return std::make_unique<Bitmap>(bits, slice_bits, slice, most_inner, cached_bits);
}

}  // namespace ienerve::simulation
