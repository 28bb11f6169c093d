#include <bit>
#include <mutex>
#include <numeric>

#include "simulation/image.hpp"

namespace ienerve::simulation {
namespace {

// Hash tables with open addressing, each for a share of the keys and with a lock of its own. Small
// tables also grow in short steps. A slot of 0 is free, so that key has a flag.
class KeySet final : public Image {
  static constexpr int kShardBits = 6;
  static constexpr std::size_t kSlotsInChunk = 256;

  struct Shard {
    std::size_t slot_of(std::uint64_t key) const { return hash_of(key) << kShardBits >> shift; }
    bool insert(std::uint64_t key) {
      std::size_t slot = slot_of(key);
      while (slots[slot] && slots[slot] != key) slot = (slot + 1) & (slots.size() - 1);
      return !std::exchange(slots[slot], key);
    }

    std::mutex lock;
    std::vector<std::uint64_t> slots = std::vector<std::uint64_t>(4);
    int shift = 62;
    std::size_t size = 0;
  };

 public:
  explicit KeySet(int bits) { outer = bits; }

  std::unique_ptr<Marker> marker(Control& control) override {
    struct Own final : Marker {
      Own(KeySet& set, Control& control) : set(set), control(control) {}
      void mark(std::span<std::uint64_t> keys) override { set.insert_all(keys, control); }
      KeySet& set;
      Control& control;
    };
    return std::make_unique<Own>(*this, control);
  }

  void insert_all(std::span<const std::uint64_t> keys, Control& control) {
    std::size_t starts[(1 << kShardBits) + 2] = {};
    for (const std::uint64_t key : keys) starts[shard_of(key) + 2]++;
    std::partial_sum(std::begin(starts), std::end(starts), starts);
    std::vector<std::uint64_t> sorted(keys.size());
    for (const std::uint64_t key : keys) sorted[starts[shard_of(key) + 1]++] = key;
    for (std::size_t index = 0; index < std::size(shards_); index++)
      if (starts[index + 1] > starts[index])
        insert(shards_[index],
               std::span(sorted).subspan(starts[index], starts[index + 1] - starts[index]),
               control);
  }

  void seal() override {
    for (const Shard& shard : shards_)
      for (std::size_t first = 0; first < shard.slots.size(); first += kSlotsInChunk)
        runs_.push_back(
            std::span(shard.slots).subspan(first, std::min(kSlotsInChunk, shard.slots.size())));
    chunks = runs_.size();
    blocks_in_chunk = double(size()) / chunks;
    chunk_ticks = 2 * kSlotsInChunk;
  }

  std::uint64_t size() const override { return size_ + has_zero_; }
  std::size_t bytes() const override { return bytes_; }

  std::unique_ptr<Reader> reader() const override {
    struct Own final : Reader {
      explicit Own(const KeySet& set) : set(set) {}
      bool read(std::uint64_t chunk, const Visitor& visit, Control&) override {
        if (!chunk && set.has_zero_) visit({0, nullptr, {}});
        for (const std::uint64_t key : set.runs_[chunk])
          if (key) visit({key, nullptr, {}});
        return true;
      }
      const KeySet& set;
    };
    return std::make_unique<Own>(*this);
  }

 private:
  static std::uint64_t hash_of(std::uint64_t key) {
    key *= 0x9E3779B97F4A7C15;
    return (key ^ key >> 32) * 0xD6E8FEB86659FD93;
  }
  static std::size_t shard_of(std::uint64_t key) { return hash_of(key) >> (64 - kShardBits); }

  void insert(Shard& shard, std::span<const std::uint64_t> keys, Control& control) {
    const std::lock_guard held(shard.lock);
    while (3 * (shard.size + keys.size()) > 2 * shard.slots.size()) {
      const std::size_t old_bytes = 8 * shard.slots.size();
      if (bytes_ + 2 * old_bytes > control.memory()) throw std::bad_alloc();
      const auto old =
          std::exchange(shard.slots, std::vector<std::uint64_t>(2 * shard.slots.size()));
      shard.shift--;
      bytes_ += old_bytes;
      for (const std::uint64_t key : old)
        if (key) shard.insert(key);
    }
    for (const std::uint64_t key : keys) __builtin_prefetch(&shard.slots[shard.slot_of(key)], 1);
    std::size_t added = 0;
    for (const std::uint64_t key : keys)
      key ? void(added += shard.insert(key)) : void(has_zero_ = true);
    shard.size += added;
    size_ += added;
  }

  Shard shards_[1 << kShardBits];
  std::atomic<std::uint64_t> size_{0}, bytes_{0};
  std::atomic<bool> has_zero_{false};
  std::vector<std::span<const std::uint64_t>> runs_;
};

}  // namespace

std::unique_ptr<Image> make_key_set(int bits) { return std::make_unique<KeySet>(bits); }

}  // namespace ienerve::simulation
