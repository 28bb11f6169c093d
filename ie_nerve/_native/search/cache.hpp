// The counts of finished components. A hash only finds candidates: keys are compared whole.
// Entries lie in one log in the order of their making, so the latest ones can be taken back.
// Any threads may find entries while one stores some that it has room for.
#pragma once

#include <optional>

#include "common/big_block.hpp"
#include "common/number.hpp"
#include "search/key.hpp"

namespace ienerve::search {

class Cache {
 public:
  using Hit = Number::Stored;
  using Mark = std::size_t;

  Cache() { rebuild_slots(64); }

  void prefetch(std::uint32_t hash) const { __builtin_prefetch(slots_.data() + (hash & mask_)); }
  std::optional<Hit> find(Key key, std::uint32_t hash);
  bool has(Key key, std::uint32_t hash) const;

  // The second makes sure that the entry can be stored within `most_bytes`. False if it cannot.
  bool has_room(Key key, std::size_t count_words, std::size_t most_bytes) const {
    return end_ + 1 + key.size() + count_words <= log_.size() && !is_crowded() &&
           bytes() <= most_bytes;
  }
  bool make_room(Key key, std::size_t count_words, std::size_t most_bytes);
  void store(Key key, std::uint32_t hash, const Number& count);
  void store(Key key, std::uint32_t hash, Hit count);

  Mark mark() const { return end_; }
  void take_back_since(Mark mark);
  void clear();

  template <class Visit>
  void for_each_since(Mark mark, Visit visit) const {
    for (Mark entry = mark; entry < end_; entry = after(entry))
      visit(key_at(entry), count_at(entry));
  }

  // Drops old entries, those that were never hit first, until at most half of the log is left.
  // The ascending `marks` move with their entries.
  void evict(std::span<Mark* const> marks);
  void shrink(std::size_t most_bytes, std::span<Mark* const> marks);

  std::size_t bytes() const { return 8 * (log_.size() + slots_.size()); }

 private:
  // An entry is this header, its key and the words of its count.
  struct Header {
    std::uint32_t key_words;
    std::uint32_t count_words : 31 - Number::kFormBits, form : Number::kFormBits, was_hit : 1;
  };

  Header header_at(Mark entry) const;
  void set_header(Mark entry, Header header);
  Key key_at(Mark entry) const { return {log_.data() + entry + 1, header_at(entry).key_words}; }
  Hit count_at(Mark entry) const;
  Mark after(Mark entry) const;
  std::optional<Mark> locate(Key key, std::uint32_t hash) const;
  bool is_crowded() const { return 2 * (entries_ + 1) > slots_.size(); }
  void close_entry(Key key, std::uint32_t hash, std::size_t count_words, unsigned form);
  void link(std::uint64_t slot);
  void rebuild_slots(std::size_t count);

  BigBlock log_;
  BigBlock slots_;  // Open addressing. A slot is a hash and 1 + the place of its entry, or 0.
  std::size_t mask_ = 0;
  alignas(64) Mark end_ = 0;  // Apart from what other threads read.
  std::size_t entries_ = 0;
};

}  // namespace ienerve::search
