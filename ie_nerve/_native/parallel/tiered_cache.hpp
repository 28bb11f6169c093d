// A worker's cache. Alone, it has one tier. In a team, new entries go into a tier of its own, where
// they can still be taken back, and it commits them now and then to one that all share.
//
// Reading the shared tier takes only the reader's own lock. One worker at a time appends, beside
// the readers, and takes all their locks to grow or to evict.
#pragma once

#include <atomic>
#include <deque>
#include <memory>
#include <mutex>

#include "search/cache.hpp"

namespace ienerve::parallel {

class TieredCache {
 public:
  using Mark = search::Cache::Mark;

  TieredCache() = default;

  // Joins another's team, while no worker runs. If that had none, its entries are committed, but
  // for those from the first of the ascending `marks` on. The marks move with their entries.
  TieredCache(TieredCache& other, std::span<Mark* const> marks);

  bool is_shared() const { return shared_ != nullptr; }
  std::size_t workers() const { return shared_ ? shared_->readers.size() : 1; }
  std::size_t own_bytes() const { return own_.bytes(); }
  std::size_t shared_bytes() const { return shared_ ? shared_->bytes.load() : 0; }

  // For all tiers of the team together.
  void set_memory(std::size_t bytes) {
    memory_ = bytes;
    own_memory_ = (bytes - std::min(bytes, shared_bytes())) / workers();
  }

  // `visit(find)` may call `find(key, hash)`. Its hits last until it returns, or stores an entry.
  template <class Visit>
  void read(Visit visit) {
    std::unique_lock<std::mutex> lock;
    if (shared_) lock = std::unique_lock(reader_->mutex);
    visit([&](search::Key key, std::uint32_t hash) {
      const std::optional<search::Cache::Hit> hit = own_.find(key, hash);
      return hit || !shared_ ? hit : shared_->cache.find(key, hash);
    });
  }
  // Only within `read`.
  void prefetch(std::uint32_t hash) const { (shared_ ? shared_->cache : own_).prefetch(hash); }

  // False if there is no room.
  bool store(search::Key key, std::uint32_t hash, const Number& count) {
    if (!own_.make_room(key, count.stored_words(), own_memory_)) return false;
    own_.store(key, hash, count);
    return true;
  }
  void evict(std::span<Mark* const> marks) { own_.evict(marks); }

  Mark mark() const { return own_.mark(); }
  void take_back_since(Mark mark) { own_.take_back_since(mark); }

  // No entry may be in doubt. Returns its ticks.
  std::int64_t commit();

  // Evicts until the team's tiers fit the memory, while no worker runs.
  void shrink(std::span<Mark* const> marks);

 private:
  struct alignas(64) Reader {
    std::mutex mutex;
  };
  struct Shared {
    search::Cache cache;
    std::deque<Reader> readers;
    alignas(64) std::mutex appending;
    std::atomic<std::size_t> bytes;
  };

  std::size_t shared_memory() const { return memory_ - memory_ / 8; }
  bool make_shared_room(search::Key key, std::size_t count_words);

  search::Cache own_;
  std::shared_ptr<Shared> shared_;
  Reader* reader_ = nullptr;
  std::size_t memory_ = 0, own_memory_ = 0;
};

}  // namespace ienerve::parallel
