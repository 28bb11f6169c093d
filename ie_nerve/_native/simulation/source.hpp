// Models in blocks. Some *outer* variables have one value in a whole block. The *inner* ones take
// all their values within it, a lane for each.
#pragma once

#include <functional>
#include <memory>

#include "common/control.hpp"
#include "common/literal.hpp"

namespace ienerve::simulation {

constexpr int kMostInner = 12, kLanes = 1 << kMostInner, kWords = kLanes / 64;

struct alignas(64) Block {
  std::uint64_t words[kWords];
};

// Where an inner variable is true: in the lanes whose number has that bit.
const Block& column_of_inner(int place);

struct Column {
  const Block* block;
  bool is_negated;

  std::uint64_t operator[](int word) const {
    return block->words[word] ^ -std::uint64_t{is_negated};
  }
};

struct Models {
  std::uint64_t outer;  // A bit for each outer variable.
  const Block* lanes;   // Null for a single model, where there is no inner variable.
  std::span<const Column> gates;
};

using Visitor = std::function<void(const Models&)>;

// Its blocks come in chunks, which threads can read side by side.
class Source {
 public:
  virtual ~Source() = default;

  class Reader {
   public:
    virtual ~Reader() = default;
    // It may leave out blocks without a model. False if the control stops first.
    virtual bool read(std::uint64_t chunk, const Visitor& visit, Control& control) = 0;
  };
  virtual std::unique_ptr<Reader> reader() const = 0;

  int inner = 0, outer = 0;
  std::uint64_t chunks = 1;
  double blocks_in_chunk = 1, chunk_ticks = 0;
  std::size_t reader_bytes = 0;
};

}  // namespace ienerve::simulation
