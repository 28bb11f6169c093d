#include "search/cache.hpp"

#include <bit>
#include <cstring>

namespace ienerve::search {
namespace {

constexpr std::size_t kMostLogWords = (std::size_t{1} << 32) - 2;

std::uint64_t slot_for(std::uint32_t hash, Cache::Mark entry) {
  return std::uint64_t{hash} << 32 | (entry + 1);
}

}  // namespace

Cache::Header Cache::header_at(Mark entry) const {
  return std::bit_cast<Header>(__atomic_load_n(log_.data() + entry, __ATOMIC_RELAXED));
}

void Cache::set_header(Mark entry, Header header) {
  __atomic_store_n(log_.data() + entry, std::bit_cast<std::uint64_t>(header), __ATOMIC_RELAXED);
}

Cache::Hit Cache::count_at(Mark entry) const {
  const Header header = header_at(entry);
  return {{log_.data() + entry + 1 + header.key_words, header.count_words}, header.form};
}

Cache::Mark Cache::after(Mark entry) const {
  const Header header = header_at(entry);
  return entry + 1 + header.key_words + header.count_words;
}

inline std::optional<Cache::Mark> Cache::locate(Key key, std::uint32_t hash) const {
  for (std::size_t place = hash & mask_;; place = (place + 1) & mask_) {
    const std::uint64_t slot = __atomic_load_n(slots_.data() + place, __ATOMIC_ACQUIRE);
    if (!slot) return std::nullopt;
    const Mark entry = std::uint32_t(slot) - 1;
    if (slot >> 32 == hash && std::ranges::equal(key, key_at(entry))) return entry;
  }
}

bool Cache::has(Key key, std::uint32_t hash) const { return locate(key, hash).has_value(); }

std::optional<Cache::Hit> Cache::find(Key key, std::uint32_t hash) {
  const std::optional<Mark> entry = locate(key, hash);
  if (!entry) return std::nullopt;
  if (Header header = header_at(*entry); !header.was_hit) {
    header.was_hit = true;
    set_header(*entry, header);
  }
  return count_at(*entry);
}

bool Cache::make_room(Key key, std::size_t count_words, std::size_t most_bytes) {
  if (has_room(key, count_words, most_bytes)) return true;
  const std::size_t needed = end_ + 1 + key.size() + count_words;
  const bool crowded = is_crowded();

  // While the slots double, the old ones exist too.
  const std::size_t slot_words = slots_.size() * (crowded ? 3 : 1);
  if (needed + slot_words > most_bytes / 8 || needed > kMostLogWords) return false;
  const std::size_t room = std::min(most_bytes / 8 - slot_words, kMostLogWords);
  log_.resize(std::min(room, needed <= log_.size() ? log_.size() : 2 * needed + 1024));
  if (crowded) {
    const BigBlock old = std::exchange(slots_, BigBlock(2 * slots_.size()));
    mask_ = slots_.size() - 1;
    std::fill_n(slots_.data(), slots_.size(), 0);
    for (const std::uint64_t slot : std::span(old.data(), old.size()))
      if (slot) link(slot);
  }
  return true;
}

void Cache::store(Key key, std::uint32_t hash, const Number& count) {
  const unsigned form = count.store(std::ranges::copy(key, log_.data() + end_ + 1).out);
  close_entry(key, hash, count.stored_words(), form);
}

void Cache::store(Key key, std::uint32_t hash, Hit count) {
  std::ranges::copy(count.words, std::ranges::copy(key, log_.data() + end_ + 1).out);
  close_entry(key, hash, count.words.size(), count.form);
}

inline void Cache::close_entry(Key key, std::uint32_t hash, std::size_t count_words,
                               unsigned form) {
  set_header(end_, {std::uint32_t(key.size()), std::uint32_t(count_words), form, 0});
  link(slot_for(hash, end_));
  end_ = after(end_);
  entries_++;
}

void Cache::link(std::uint64_t slot) {
  std::size_t place = slot >> 32 & mask_;
  while (slots_.data()[place]) place = (place + 1) & mask_;
  __atomic_store_n(slots_.data() + place, slot, __ATOMIC_RELEASE);
}

void Cache::take_back_since(Mark mark) {
  std::uint64_t* const slots = slots_.data();
  for (Mark entry = mark; entry < end_; entry = after(entry), entries_--) {
    const std::uint32_t hash = hash_of(key_at(entry));
    std::size_t place = hash & mask_;
    while (slots[place] != slot_for(hash, entry)) place = (place + 1) & mask_;
    slots[place] = 0;
    // The slots behind the gap may have probed across it.
    while (slots[place = (place + 1) & mask_]) link(std::exchange(slots[place], 0));
  }
  end_ = mark;
}

void Cache::clear() {
  const std::size_t slots = std::bit_ceil(4 * entries_ + 64);
  if (log_.size() > 8 * end_ + 4096) log_.resize(2 * end_);
  end_ = entries_ = 0;
  rebuild_slots(slots < slots_.size() / 4 ? slots : slots_.size());
}

void Cache::shrink(std::size_t most_bytes, std::span<Mark* const> marks) {
  for (Mark before = ~Mark{0}; 8 * (end_ + slots_.size()) > most_bytes && end_ < before;) {
    before = end_;
    evict(marks);
  }
  log_.resize(end_);
}

void Cache::evict(std::span<Mark* const> marks) {
  const Mark first_young = end_ - end_ / 4, room_for_old = end_ / 4;
  Mark kept = 0;
  entries_ = 0;
  auto mark = marks.begin();
  for (Mark entry = 0, next; entry < end_; entry = next) {
    for (; mark != marks.end() && **mark <= entry; ++mark) **mark = kept;
    next = after(entry);
    Header header = header_at(entry);
    if (entry < first_young && !(header.was_hit && kept + (next - entry) <= room_for_old)) continue;
    std::memmove(log_.data() + kept, log_.data() + entry, 8 * (next - entry));
    header.was_hit = false;
    set_header(kept, header);
    kept += next - entry;
    entries_++;
  }
  for (; mark != marks.end(); ++mark) **mark = kept;
  end_ = kept;
  rebuild_slots(std::bit_ceil(3 * entries_ + 16));
}

void Cache::rebuild_slots(std::size_t count) {
  slots_.resize(count);
  mask_ = count - 1;
  std::fill_n(slots_.data(), count, 0);
  for (Mark entry = 0; entry < end_; entry = after(entry))
    link(slot_for(hash_of(key_at(entry)), entry));
}

}  // namespace ienerve::search
