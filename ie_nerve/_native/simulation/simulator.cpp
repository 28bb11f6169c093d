#include "simulation/simulator.hpp"

#include <cmath>
#include <future>
#include <numeric>

namespace ienerve::simulation {
namespace {

// A sample runs one chunk again, so those are short. Those that mark an image are long, since
// neighbouring blocks tend to mark the same lines of the cache.
constexpr int kChunkBits = 4, kMarkingChunkBits = 9;
constexpr double kSmallMarkTicks = 0.8, kLargeMarkTicks = 3, kSparseMarkTicks = 60;

}  // namespace

Simulator::Simulator(const Graph& graph, Options options) : options_(std::move(options)) {
  if (options_.makes_image) {
    // The variables that change most often get the lowest bits of a key.
    watched_.resize(options_.shown);
    std::iota(watched_.begin(), watched_.end(), 0);
    const std::vector<int> paces = Program(graph, watched_, options_.most_inner, 0).paces;
    std::ranges::stable_sort(watched_, {}, [&](Variable each) { return paces[each]; });
    program_.emplace(graph, watched_, options_.most_inner, kMarkingChunkBits);
    variables_ = watched_;
  } else {
    std::ranges::copy_if(options_.kept, std::back_inserter(watched_), [&](Variable each) {
      return !std::ranges::binary_search(graph.input_variables, each);
    });
    program_.emplace(graph, watched_, options_.most_inner, kChunkBits);
    variables_ = program_->inputs;
  }
  slice_bits_ = variables_.size();
  is_sparse_ = options_.makes_image && slice_bits_ > int(graph.inputs) + options_.sparse_bits;
  while (options_.makes_image && !is_sparse_ && slice_bits_ > 0 &&
         std::ldexp(0.125, slice_bits_) > options_.image_bytes)
    slice_bits_--;
  if (options_.weights.empty()) return;
  for (const Variable each : variables_)
    weights_.push_back({options_.weights[each].second, options_.weights[each].first});
}

double Simulator::marking_ticks() const {
  const double each = is_sparse_                            ? kSparseMarkTicks
                      : slice_bits_ <= options_.cached_bits ? kSmallMarkTicks
                                                            : kLargeMarkTicks;
  const double block = KeyReader::kTicksPerBit * (variables_.size() <= 32 ? 32 : 64) +
                       std::ldexp(each, program_->inner);
  return program_->chunk_ticks + program_->blocks_in_chunk * block;
}

double Simulator::tally_ticks(int inner) const {
  return Tally::ticks_per_block(inner, variables_.size() - inner, weights_,
                                options_.goal == Goal::marginals,
                                options_.makes_image ? 0 : watched_.size());
}

double Simulator::remaining_ticks() const {
  const Program& program = *program_;
  const double set_up =
      weights_.empty()
          ? 1e4
          : 1e4 * LaneWeights::planes_for(weights_, program.inner * !options_.makes_image);
  if (!options_.makes_image)
    return set_up +
           (program.chunks - chunk_) *
               (program.chunk_ticks + program.blocks_in_chunk * tally_ticks(program.inner));
  if (options_.goal == Goal::samples && slices() > 1) return INFINITY;
  const int inner = is_sparse_ ? 0 : std::min(slice_bits_, options_.most_inner);
  const int blocks_bits = is_sparse_ ? program.inner + program.outer : slice_bits_ - inner;
  const double marking = program.chunks * marking_ticks();
  const double adding = std::ldexp(200 * !is_sparse_ + tally_ticks(inner), blocks_bits);
  const double done = is_marked_ ? marking : chunk_ * marking_ticks();
  return set_up + (slices() - slice_) * (marking + adding) - done;
}

bool Simulator::may_end_early() const {
  return options_.makes_image && !is_sparse_ && slices() == 1 &&
         slice_bits_ <= options_.cached_bits && slice_bits_ < program_->inner + program_->outer;
}

// Threads take the next chunks in turn, as many as the budget pays for. `make_worker()` gives each
// thread what it calls with a reader and a chunk, which says whether to go on, and last with none.
template <class MakeWorker>
bool Simulator::share_out(const Source& source, double chunk_ticks, Budget& budget,
                          MakeWorker make_worker) {
  Control& control = budget.control();
  const std::uint64_t first = chunk_;
  const std::uint64_t end =
      first + std::min<double>(source.chunks - first, std::ceil(budget.left() / chunk_ticks));
  const double room = double(control.memory()) - bytes();
  if (source.reader_bytes > room) throw std::bad_alloc();
  const double threads = std::min({double(control.threads), room / (source.reader_bytes + 1),
                                   (end - first) * chunk_ticks / 2e5});
  std::atomic<std::uint64_t> next{first};
  std::atomic<bool> is_over{false};
  const auto work = [&] {
    try {
      const auto reader = source.reader();
      auto worker = make_worker();
      for (std::uint64_t chunk; !is_over && (chunk = next++) < end;) {
        if (!worker(*reader, chunk) || control.should_stop()) is_over = true;
        if (&source == &*program_)
          control.report_progress((slice_ + double(chunk) / source.chunks) / slices());
      }
      if (!control.stopped()) worker(*reader, std::nullopt);
    } catch (...) {
      is_over = true;
      throw;
    }
  };
  is_spoilt_ = true;
  std::vector<std::future<void>> helpers;
  while (helpers.size() + 2 <= threads)
    helpers.push_back(std::async(std::launch::async | std::launch::deferred, [&] {
      prepare_thread(host_check);
      work();
    }));
  work();
  for (auto& helper : helpers) helper.get();
  budget.spend((std::min<std::uint64_t>(next, end) - first) * chunk_ticks);
  if (control.stopped()) return false;
  is_spoilt_ = false;
  chunk_ = is_over || end == source.chunks ? 0 : end;
  return is_over || end == source.chunks;
}

bool Simulator::mark_image(Budget& budget) {
  Control& control = budget.control();
  if (!image_) {
    if (!is_sparse_ && std::ldexp(0.125, slice_bits_) > control.memory()) throw std::bad_alloc();
    image_ = is_sparse_ ? make_key_set(variables_.size())
                        : make_bitmap(variables_.size(), slice_bits_, slice_, options_.most_inner,
                                      options_.cached_bits);
  }
  return share_out(*program_, marking_ticks(), budget, [&] {
    return [&, keys = std::make_unique<KeyReader>(), marker = image_->marker(control)](
               Source::Reader& reader, std::optional<std::uint64_t> chunk) {
      if (!chunk) return marker->flush(), false;
      const auto mark = [&](const Models& models) { marker->mark(keys->keys_of(models)); };
      // In a scattered order, all inputs vary from the start, and an image is full sooner.
      if (may_end_early()) chunk = *chunk * 0x9E3779B97F4A7C15 % program_->chunks;
      reader.read(*chunk, mark, control);
      return slice_bits_ == 64 || !(image_->size() >> slice_bits_);
    };
  });
}

Tally Simulator::tally_for(const Source& source) const {
  return {source, weights_, lanes_ ? &*lanes_ : nullptr, options_.goal == Goal::marginals,
          options_.makes_image ? 0 : watched_.size()};
}

bool Simulator::add_up(const Source& source, Budget& budget) {
  if (!weights_.empty() && !lanes_) {
    if (2 * sizeof(Block) * LaneWeights::planes_for(weights_, source.inner) >
        budget.control().memory())
      throw std::bad_alloc();
    lanes_.emplace(weights_, source.inner);
  }
  if (options_.goal == Goal::samples) chunk_ends_.resize(source.chunks);
  std::mutex lock;
  const double ticks =
      500 + source.chunk_ticks + source.blocks_in_chunk * tally_ticks(source.inner);
  return share_out(source, ticks, budget, [&] {
    return [&, tally = tally_for(source)](Source::Reader& reader,
                                          std::optional<std::uint64_t> chunk) mutable {
      if (!chunk) return false;
      reader.read(*chunk, [&](const Models& models) { tally.add(models); }, budget.control());
      const std::vector<Number> own = tally.take();
      const std::lock_guard held(lock);
      sums_.resize(own.size());
      for (std::size_t place = 0; place < own.size(); place++) sums_[place] += own[place];
      if (!chunk_ends_.empty()) chunk_ends_[*chunk] = own.back().real();
      return true;
    };
  });
}

bool Simulator::run(Budget& budget) {
  if (is_spoilt_) throw std::logic_error("the simulation was stopped within a chunk");
  if (options_.goal == Goal::samples && slices() > 1) throw std::bad_alloc();
  const bool is_plain_count = weights_.empty() && options_.goal == Goal::count;
  for (; slice_ < slices(); slice_++) {
    if (options_.makes_image && !is_marked_) {
      if (!mark_image(budget)) return false;
      image_->seal();
      is_marked_ = true;
    }
    if (image_ && is_plain_count) {
      sums_.resize(1);
      sums_[0] += std::int64_t(image_->size());
    } else if (!add_up(image_ ? *image_ : static_cast<const Source&>(*program_), budget)) {
      return false;
    }
    is_marked_ = false;
    if (options_.goal != Goal::samples)
      image_.reset();
    else
      std::partial_sum(chunk_ends_.begin(), chunk_ends_.end(), chunk_ends_.begin());
  }
  return true;
}

std::vector<Number> Simulator::sums() const {
  if (slice_ < slices()) throw std::logic_error("the simulation has not finished");
  std::vector<Number> sums;
  auto gate = sums_.begin() + std::min(variables_.size(), sums_.size());
  for (const Variable each : options_.kept) {
    const std::size_t place = std::ranges::find(variables_, each) - variables_.begin();
    sums.push_back(place < variables_.size() ? sums_[place] : *gate++);
  }
  sums.push_back(sums_.back());
  return sums;
}

std::uint64_t Simulator::draw_chunk(compiled::Random& random) const {
  std::uint64_t first = 0, end = chunk_ends_.size();
  while (end - first > 1) {
    const std::uint64_t middle = (first + end) / 2;
    const Integer before = first ? chunk_ends_[first - 1] : 0;
    (random.chance(chunk_ends_[middle - 1] - before, chunk_ends_[end - 1] - before) ? end : first) =
        middle;
  }
  return first;
}

// First a chunk, then a block of it, and then the inner variables one after the other.
compiled::Columns Simulator::draw(std::size_t number, compiled::Random& random,
                                  Control& control) const {
  if (options_.goal != Goal::samples || sums().back().is_zero())
    throw std::domain_error("there is nothing to draw");
  const Source& source = image_ ? *image_ : static_cast<const Source&>(*program_);
  const auto reader = source.reader();
  Tally tally = tally_for(source);
  compiled::Columns columns(options_.shown, number);
  for (std::size_t sample = 0; sample < number; sample++) {
    Integer seen;
    std::uint64_t outer = 0;
    Block lanes;
    const auto consider = [&](const Models& models) {
      const Integer own = tally.weight_of(models).real();
      if (own.is_zero() || !random.chance(own, seen += own)) return;
      outer = models.outer;
      if (models.lanes) lanes = *models.lanes;
    };
    if (!reader->read(draw_chunk(random), consider, control) || control.should_stop()) break;
    const auto set = [&](std::size_t place, std::uint64_t value) {
      columns[variables_[place]][sample / 64] |= value << sample % 64;
    };
    for (int place = 0; place < source.outer; place++)
      set(source.inner + place, outer >> place & 1);
    for (int place = 0; place < source.inner; place++) {
      Block with;
      for (int word = 0; word < kWords; word++)
        with.words[word] = lanes.words[word] & column_of_inner(place).words[word];
      const bool value = random.chance(tally.weight_of({outer, &with, {}}).real(),
                                       tally.weight_of({outer, &lanes, {}}).real());
      for (int word = 0; word < kWords; word++)
        lanes.words[word] = value ? with.words[word] : lanes.words[word] ^ with.words[word];
      set(place, value);
    }
  }
  return columns;
}

}  // namespace ienerve::simulation
