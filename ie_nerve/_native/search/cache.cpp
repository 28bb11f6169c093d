#include "search/cache.hpp"

#include <cstring>

namespace ienerve::search {
namespace {

constexpr std::size_t kMostLogWords = (std::size_t{1} << 32) - 2;

std::uint64_t slot_for(std::uint32_t hash, Cache::Mark entry) {
  return std::uint64_t{hash} << 32 | (entry + 1);
}

}  // namespace

Cache::Header Cache::header_at(Mark entry) const {
  Header header;
  std::memcpy(&header, log_.data() + entry, sizeof header);
  return header;
}

void Cache::set_header(Mark entry, Header header) {
  std::memcpy(log_.data() + entry, &header, sizeof header);
}

Cache::Mark Cache::after(Mark entry) const {
  const Header header = header_at(entry);
  return entry + 1 + header.key_words + header.count_words;
}

std::optional<Cache::Hit> Cache::find(Key key, std::uint32_t hash) {
  for (std::size_t place = hash & mask_;; place = (place + 1) & mask_) {
    const std::uint64_t slot = slots_.data()[place];
    if (!slot) return std::nullopt;
    const Mark entry = std::uint32_t(slot) - 1;
    if (slot >> 32 != hash || !std::ranges::equal(key, key_at(entry))) continue;
    Header header = header_at(entry);
    header.was_hit = true;
    set_header(entry, header);
    return Hit{{log_.data() + entry + 1 + key.size(), header.count_words}, header.form};
  }
}

bool Cache::make_room(Key key, const Number& count, std::size_t most_bytes) {
  const std::size_t needed = end_ + 1 + key.size() + count.stored_words();
  const bool crowded = 2 * (entries_ + 1) > slots_.size();
  if (needed <= log_.size() && !crowded && bytes() <= most_bytes) return true;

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
  set_header(end_, {std::uint32_t(key.size()), std::uint32_t(count.stored_words()), form, 0});
  link(slot_for(hash, end_));
  end_ = after(end_);
  entries_++;
}

void Cache::link(std::uint64_t slot) {
  std::size_t place = slot >> 32 & mask_;
  while (slots_.data()[place]) place = (place + 1) & mask_;
  slots_.data()[place] = slot;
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

void Cache::evict(std::span<Mark*> marks) {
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
