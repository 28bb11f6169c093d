// The counts of finished components. A hash only finds candidates: keys are compared whole.
// Entries lie in one log in the order of their making, so the latest ones can be taken back.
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

  // Makes sure that the entry can be stored within `most_bytes`. False if it cannot.
  bool make_room(Key key, const Number& count, std::size_t most_bytes);
  void store(Key key, std::uint32_t hash, const Number& count);

  Mark mark() const { return end_; }
  void take_back_since(Mark mark);

  // Drops old entries, those that were never hit first, until at most half of the log is left.
  // The ascending `marks` move with their entries.
  void evict(std::span<Mark*> marks);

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
  Mark after(Mark entry) const;
  void link(std::uint64_t slot);
  void rebuild_slots(std::size_t count);

  BigBlock log_;
  BigBlock slots_;  // Open addressing. A slot is a hash and 1 + the place of its entry, or 0.
  Mark end_ = 0;
  std::size_t entries_ = 0, mask_ = 0;
};

}  // namespace ienerve::search
