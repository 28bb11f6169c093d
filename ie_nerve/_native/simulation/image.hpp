// The values that some variables take in the models of a circuit, each once. A *key* has a bit for
// each of them. Once all are marked, the image is a source of models over those variables.
#pragma once

#include "simulation/source.hpp"

namespace ienerve::simulation {

// Reads the key of each model off the columns of a block.
class KeyReader {
 public:
  static constexpr double kTicksPerBit = 45;  // For a block.

  // Valid until the next call. There are at most 64 columns.
  std::span<std::uint64_t> keys_of(const Models& models);

 private:
  Block rows_[64];
  std::uint64_t keys_[kLanes];
};

class Image : public Source {
 public:
  // Each thread has its own. It throws std::bad_alloc rather than pass the control's memory.
  class Marker {
   public:
    virtual ~Marker() = default;
    // It may change the keys, and keep some back until it is flushed.
    virtual void mark(std::span<std::uint64_t> keys) = 0;
    virtual void flush() {}
  };
  virtual std::unique_ptr<Marker> marker(Control& control) = 0;
  // After all have been flushed.
  virtual void seal() {}

  virtual std::uint64_t size() const = 0;
  virtual std::size_t bytes() const = 0;
};

// A bit for each key of so many bits whose bits from `slice_bits` up are those of `slice`. Keys are
// sorted by region first if there are more than `cached_bits`.
std::unique_ptr<Image> make_bitmap(int bits, int slice_bits, std::uint64_t slice, int most_inner,
                                   int cached_bits);

// For where most keys cannot occur.
std::unique_ptr<Image> make_key_set(int bits);

}  // namespace ienerve::simulation
