#include "parallel/tiered_cache.hpp"

namespace ienerve::parallel {

using search::Cache;
using search::Key;

TieredCache::TieredCache(TieredCache& other, std::span<Mark* const> marks) {
  if (!other.shared_) {
    const Mark doubted = marks.empty() ? other.mark() : *marks[0];
    Cache rest;
    other.own_.for_each_since(doubted, [&](Key key, Cache::Hit count) {
      if (!rest.make_room(key, count.words.size(), SIZE_MAX)) throw std::bad_alloc();
      rest.store(key, search::hash_of(key), count);
    });
    other.shared_ = std::make_shared<Shared>();
    other.reader_ = &other.shared_->readers.emplace_back();
    other.take_back_since(doubted);
    other.shared_->cache = std::exchange(other.own_, std::move(rest));
    other.shared_->bytes = other.shared_->cache.bytes();
    for (Mark* const each : marks) *each -= doubted;
  }
  shared_ = other.shared_;
  reader_ = &shared_->readers.emplace_back();
}

std::int64_t TieredCache::commit() {
  std::int64_t ticks = 200;
  const std::lock_guard lock(shared_->appending);
  Cache& cache = shared_->cache;
  own_.for_each_since(0, [&](Key key, Cache::Hit count) {
    const std::uint32_t hash = search::hash_of(key);
    ticks += 40 + 3 * key.size();
    if (cache.has(key, hash)) return;
    const std::size_t words = count.words.size();
    if (cache.has_room(key, words, shared_memory()) || make_shared_room(key, words))
      cache.store(key, hash, count);
  });
  own_.clear();
  return ticks;
}

bool TieredCache::make_shared_room(Key key, std::size_t count_words) {
  std::vector<std::unique_lock<std::mutex>> locks;
  for (Reader& reader : shared_->readers) locks.emplace_back(reader.mutex);
  Cache& cache = shared_->cache;
  const auto fits = [&] { return cache.make_room(key, count_words, shared_memory()); };
  const bool has_room = fits() || (cache.evict({}), fits());
  shared_->bytes = cache.bytes();
  return has_room;
}

void TieredCache::shrink(std::span<Mark* const> marks) {
  if (shared_) {
    shared_->cache.shrink(shared_memory(), {});
    shared_->bytes = shared_->cache.bytes();
    set_memory(memory_);
  }
  own_.shrink(own_memory_, marks);
}

}  // namespace ienerve::parallel
