// The keys of one layer of a sweep, each followed by a few words for its count. No key starts with
// a word of 0. Where `kWords` is not 0, it is the length of a key, known at compile time.
//
// The hash of such a key is linear, and its high bits give the slot. A move mostly changes the same
// bits of every key, so keys that are read in the order of their slots are also written in that
// order.
#pragma once

#include <algorithm>

#include "common/big_block.hpp"
#include "common/integer.hpp"

namespace ienerve::compiled {

class Layer {
 public:
  Layer(std::size_t key_words, std::size_t count_words, std::size_t slots)
      : key_words_(key_words),
        stride_(key_words + count_words),
        slots_(slots),
        words_(slots * stride_) {
    std::fill_n(words_.data(), words_.size(), 0);
  }

  std::size_t size() const { return size_; }
  std::size_t slots() const { return slots_; }
  std::size_t count_words() const { return stride_ - key_words_; }
  std::size_t bytes() const { return 8 * words_.size(); }
  const std::uint64_t* entry(std::size_t slot) const { return words_.data() + slot * stride_; }

  // Keys that come in order crowd a part of the slots long before the whole is full.
  bool is_crowded() const { return 3 * size_ > 2 * slots_ || detours_ > 4 * visits_ + slots_ / 8; }

  template <std::size_t kWords>
  std::size_t slot_of(const std::uint64_t* key) const {
    constexpr std::uint64_t kFactors[] = {0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F,
                                          0xD6E8FEB86659FD93, 0xA0761D6478BD642F};
    std::uint64_t hash = 0;
    for (std::size_t word = 0; word < (kWords ? kWords : key_words_); word++)
      hash = kWords ? hash + key[word] * kFactors[word % 4]
                    : (hash ^ hash >> 29 ^ key[word]) * kFactors[word % 4];
    return DoubleLimb{hash} * slots_ >> 64;
  }

  // The count of the key, which is all zeros if the key is new. A slot must be free.
  template <std::size_t kWords>
  std::uint64_t* count_of(const std::uint64_t* key) {
    const std::size_t key_words = kWords ? kWords : key_words_;
    visits_++;
    for (std::size_t slot = slot_of<kWords>(key);; slot = slot + 1 < slots_ ? slot + 1 : 0) {
      std::uint64_t* const entry = words_.data() + slot * stride_;
      std::uint64_t difference = 0;
      for (std::size_t word = 0; word < key_words; word++) difference |= entry[word] ^ key[word];
      if (!difference || !entry[0]) {
        size_ += !entry[0];
        for (std::size_t word = 0; word < key_words; word++) entry[word] = key[word];
        return entry + key_words;
      }
      detours_++;
    }
  }

  template <std::size_t kWords>
  void double_slots() {
    Layer larger(key_words_, count_words(), 2 * slots_);
    for (std::size_t slot = 0; slot < slots_; slot++)
      if (const std::uint64_t* const old = entry(slot); old[0])
        std::copy(old + key_words_, old + stride_, larger.count_of<kWords>(old));
    *this = std::move(larger);
  }

 private:
  std::size_t key_words_, stride_, slots_, size_ = 0, visits_ = 0, detours_ = 0;
  BigBlock words_;
};

}  // namespace ienerve::compiled
