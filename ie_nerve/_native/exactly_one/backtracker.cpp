#include "exactly_one/backtracker.hpp"

#include "common/simd.hpp"

namespace ienerve::exactly_one {
namespace {

constexpr std::size_t kBitsPerLevel = 4;
constexpr std::uint32_t kSampled = 32;  // What does not pay is still tried once in so many times.

}  // namespace

Backtracker::Backtracker(const Model& model, Board board, const Options& options, bool records)
    : model_(model),
      options_(options),
      shared_board_(std::make_shared<Board>(std::move(board))),
      board_(*shared_board_),
      propagator_(board_, options.revised_size),
      brancher_(board_, options),
      is_weighted_(!records && !std::ranges::all_of(model.weights, &Number::is_one)),
      parts_((model.groups.size() + 3) * board_.words),
      unvisited_(board_.key_words),
      frames_(model.groups.size() + 2),
      levels_(64 * board_.key_words / kBitsPerLevel + 1) {
  shared_board_->fill_rows(model);
  frames_[0].product = model.factor;
  frames_[0].in_branch = true;
  if (records) {
    circuit_.emplace(model.weights.size()).open_gate();
    for (const Value value : model.settled) circuit_->add_literal(positive(value));
  }
  std::ranges::copy(board_.start, part(1));
  cut();
}

Backtracker::Backtracker(Backtracker& first, std::size_t)
    : model_(first.model_),
      options_(first.options_),
      shared_board_(first.shared_board_),
      board_(first.board_),
      propagator_(board_, options_.revised_size),
      brancher_(board_, options_),
      cache_(first.cache_, {}),
      is_weighted_(first.is_weighted_),
      parts_(first.parts_.size()),
      unvisited_(board_.key_words),
      frames_(first.frames_.size()),
      levels_(first.levels_) {
  if (first.circuit_) throw std::logic_error("a backtracker that records works alone");
}

void Backtracker::begin(const Task& task, Budget& budget) {
  depth_ = base_ = 0;
  Frame& root = frames_[0] = Frame{};
  root.untried = task.branch;
  root.in_branch = !task.branch.bits;
  root.product = 1;
  top_ = root.in_branch;
  std::ranges::copy(task.state, part(top_));
  budget.spend(500);
}

bool Backtracker::run(Budget& budget, std::size_t most_bytes) {
  if (circuit_ && circuit_->bytes() > most_bytes) throw std::bad_alloc();
  cache_.set_memory(most_bytes - std::min(most_bytes, bytes_beside_cache()));
  const std::int64_t start = ticks_, end = start + std::min(options_.batch_ticks, budget.left());
  bool goes_on = true;
  with_fast_instructions([&] {
    while ((goes_on = step()) && ticks_ < end) {
    }
  });
  if (cache_.is_shared()) ticks_ += cache_.commit();
  budget.spend(ticks_ - start);
  if (!goes_on && circuit_) circuit_->root = circuit_->close_gate();
  return !goes_on;
}

// The branches of a component that only wants one solution do not add up, so they stay.
void Backtracker::donate(parallel::WorkTree<Task>::Donation& donation) {
  const auto task_at = [&](std::size_t index, Branches branch) {
    return Task{{part(index), part(index + 1)}, branch};
  };
  while (!donation.has_given && base_ < depth_ && frames_[base_ + 1].in_branch &&
         !frames_[base_ + 1].wants_one) {
    const Frame& outer = frames_[base_];
    Frame& inner = frames_[++base_];
    donation.multiply_by(outer.product);
    for (std::size_t index = outer.part + 1; index < inner.part; index++)
      donation.give(task_at(index, {}), 1.0 / (inner.part - index + 1));
    donation.add_to(inner.sum, key_of(inner.part));
    double open = std::popcount(inner.untried.bits) + 1;
    donation.note_finished(1 - open / inner.branches);
    for (Word& bits = inner.untried.bits; bits; bits &= bits - 1)
      donation.give(task_at(inner.part, {inner.untried.word, lowest_bit(bits)}), 1 / open--);
    inner.sum = 0;
  }
}

void Backtracker::shrink(std::size_t most_bytes) {
  if (bytes_beside_cache() > most_bytes) throw std::bad_alloc();
  cache_.set_memory(most_bytes - bytes_beside_cache());
  cache_.shrink({});
}

double Backtracker::progress() const {
  double done = 0, share = 1;
  for (std::size_t depth = base_ + 1; depth <= depth_; depth++) {
    const Frame& frame = frames_[depth];
    share /= frame.branches * (frame.part - frames_[depth - 1].part);
    done += share * (frame.branches - std::popcount(frame.untried.bits) - frame.in_branch);
  }
  return done;
}

Backtracker::Level& Backtracker::level_of(const Word* state) {
  std::size_t bits = 0;
  for (std::size_t word = 0; word < board_.key_words; word++) bits += std::popcount(state[word]);
  return levels_[bits / kBitsPerLevel];
}

bool Backtracker::step() {
  Frame& frame = frames_[depth_];
  if (top_ > frame.part) {
    enter();
    return true;
  }
  if (circuit_ && frame.in_branch) circuit_->end_term(!frame.product.is_zero());
  if (std::exchange(frame.in_branch, false) && !frame.product.is_zero()) {
    frame.sum += frame.product;
    if (frame.wants_one) frame.untried.bits = 0;
  }
  if (frame.untried.bits)
    branch(frame);
  else if (depth_ > base_)
    leave();
  else
    return false;
  return true;
}

void Backtracker::branch(Frame& frame) {
  const Value value = board_.value_at(frame.untried.word, frame.untried.bits);
  frame.untried.bits &= frame.untried.bits - 1;
  statistics_.decisions++;
  ticks_ += 20;
  if (!propagator_.choose(part(top_), value, part(top_ + 1), ticks_)) return;
  frame.in_branch = true;
  frame.product = 1;
  if (circuit_ && !frame.wants_one)
    for (const Value each : propagator_.chosen()) circuit_->add_literal(positive(each));
  if (is_weighted_)
    for (const Value each : propagator_.chosen()) {
      frame.product *= model_.weights[each];
      ticks_ += 30 + 4 * frame.product.limbs() * model_.weights[each].limbs();
    }
  cut();
}

// Pushes the state that lies above the top, as its components if that is likely to pay.
void Backtracker::cut() {
  Level& level = level_of(part(top_ + 1));
  if (&level == levels_.data() && std::ranges::all_of(key_of(top_ + 1), std::logical_not())) return;
  top_++;
  const bool pays =
      level.cuts.value * level.ticks >= options_.split_ticks * (&level - levels_.data());
  if (!pays && level.visits++ % kSampled) return;
  const std::size_t first = top_;
  while (keep_component(part(top_), part(top_ + 1))) top_++;
  level.cuts.record(top_ > first);
  statistics_.cuts += top_ > first;
}

// Leaves the component of its first value in the state. False if nothing is then unreached.
bool Backtracker::keep_component(Word* state, Word* unreached) {
  const std::size_t size = board_.words / kBlockWords, key_words = board_.key_words;
  std::copy_n(state, board_.words, unreached);
  for (std::size_t word = 0; word < key_words; word++)
    unvisited_[word] = state[word] & ~board_.guards[word];
  const auto visit = [&](std::size_t word, Word bits) {
    for (unvisited_[word] ^= bits; bits; bits &= bits - 1) {
      const Block* const row = blocks(board_.after(board_.value_at(word, bits)));
      for (std::size_t i = 0; i < size; i++) blocks(unreached)[i] &= row[i];
      ticks_ += 3 + size;
    }
  };
  const std::size_t first = std::ranges::find_if(unvisited_, std::identity()) - unvisited_.begin();
  visit(first, lowest_bit(unvisited_[first]));
  for (bool has_grown = true; std::exchange(has_grown, false);)
    for (std::size_t word = 0; word < key_words; word++)
      if (const Word bits = unvisited_[word] & ~unreached[word]) {
        visit(word, bits);
        has_grown = true;
        Block left{};
        for (std::size_t i = 0; i < size; i++) left |= blocks(unreached)[i];
        ticks_ += 15 + size;
        if (!any(left)) return false;
      }
  for (std::size_t i = 0; i < size; i++) blocks(state)[i] ^= blocks(unreached)[i];
  return true;
}

void Backtracker::enter() {
  const Word* const state = part(top_);
  std::size_t groups = 0;
  Word counted = 0;
  for (std::size_t word = 0; word < board_.words; word++) {
    groups += std::popcount(state[word] & board_.guards[word]);
    counted |= state[word] & board_.counted[word];
  }
  ticks_ += 30 + board_.words;
  if (groups == 1) {
    if (counted) multiply_by_lone_group(state);
    return drop_part();
  }

  // The sample goes by the key, so that it meets its own entries as often as the rest would.
  Level& level = level_of(state);
  const std::uint32_t hash = search::hash_of(key_of(top_));
  const bool is_sample = hash < UINT32_MAX / kSampled;
  const bool is_cached = is_sample || level.hits.value * level.ticks >= options_.cache_ticks;
  if (is_cached) {
    bool is_known = false;
    cache_.read([&](auto find) {
      if (const std::optional<search::Cache::Hit> hit = find(key_of(top_), hash);
          (is_known = hit.has_value()))
        circuit_ ? record_child(hit->words) : void(frames_[depth_].product *= *hit);
    });
    if (is_sample) level.hits.record(is_known);
    ticks_ += 100;
    statistics_.cache_hits += is_known;
    if (is_known) return drop_part();
  }

  Frame& frame = frames_[++depth_];
  frame.part = top_;
  frame.hash = hash;
  frame.in_branch = false;
  frame.is_cached = is_cached;
  frame.wants_one = !counted;
  frame.level = &level;
  frame.started = ticks_;
  frame.sum = 0;
  if (circuit_) circuit_->open_gate();
  const double looks = level.counted ? level.ticks / options_.ticks_per_look : groups;
  frame.untried = brancher_.pick(state, (counted ? board_.counted : board_.guards).data(),
                                 std::min<double>(looks, groups), ticks_);
  frame.branches = std::popcount(frame.untried.bits);
}

void Backtracker::leave() {
  Frame& frame = frames_[depth_--];
  if (circuit_) frame.sum = circuit_->close_gate();
  Level& level = *frame.level;
  level.ticks += (ticks_ - frame.started - level.ticks) / (level.counted += level.counted < 1024);
  if (frame.is_cached) remember(key_of(frame.part), frame.hash, frame.sum);
  circuit_ ? record_child(frame.sum.real().magnitude())
           : void(frames_[depth_].product *= frame.sum);
  ticks_ += 20 + 2 * frames_[depth_].product.limbs() * frame.sum.limbs();
  drop_part();
}

void Backtracker::record_child(std::span<const Limb> node) {
  if (node.empty())
    frames_[depth_].product = 0;
  else
    circuit_->add(node[0]);
}

void Backtracker::remember(search::Key key, std::uint32_t hash, const Number& count) {
  ticks_ += 60;
  if (cache_.store(key, hash, count)) return;
  cache_.evict({});
  statistics_.evictions++;
  cache_.store(key, hash, count);
}

void Backtracker::multiply_by_lone_group(const Word* state) {
  const std::size_t word = std::find_if(state, state + board_.words, std::identity()) - state;
  Word bits = state[word] & ~board_.guards[word];
  if (circuit_) {
    for (circuit_->open_gate(); bits; bits &= bits - 1) {
      circuit_->add_literal(positive(board_.value_at(word, bits)));
      circuit_->end_term();
    }
    return circuit_->add(circuit_->close_gate());
  }
  if (!is_weighted_) return frames_[depth_].product.multiply_by_limb(std::popcount(bits));
  for (scratch_ = 0; bits; bits &= bits - 1)
    scratch_ += model_.weights[board_.value_at(word, bits)];
  frames_[depth_].product *= scratch_;
}

// A component without a solution takes those beside it along.
void Backtracker::drop_part() {
  top_ = frames_[depth_].product.is_zero() ? frames_[depth_].part : top_ - 1;
}

}  // namespace ienerve::exactly_one
