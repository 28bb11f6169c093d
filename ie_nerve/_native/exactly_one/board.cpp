#include "exactly_one/board.hpp"

namespace ienerve::exactly_one {
namespace {

Word field_and_guard(const Group& group) { return ~Word{0} >> (63 - group.values.size()); }

}  // namespace

Board::Board(const Model& model) : places_(model.groups.size()) {
  std::vector<std::uint32_t> in_key = cover(model.groups, model.weights.size()), implied;
  std::vector<bool> is_covering(model.groups.size());
  for (const std::uint32_t index : in_key) is_covering[index] = true;
  for (std::uint32_t index = 0; index < model.groups.size(); index++)
    if (!is_covering[index])
      (model.groups[index].role == Role::clause ? in_key : implied).push_back(index);
  pack(model, std::move(in_key));
  key_words = words;
  pack(model, std::move(implied));
  words = (words + kBlockWords - 1) / kBlockWords * kBlockWords;

  for (std::vector<Word>* each : {&start, &guards, &lows, &counted}) each->resize(words);
  values_.resize(64 * words);
  for (std::size_t index = 0; index < places_.size(); index++) {
    const Group& group = model.groups[index];
    const auto [word, shift] = places_[index];
    const Word guard = Word{1} << (shift + group.values.size());
    start[word] |= field_and_guard(group) << shift;
    lows[word] |= Word{1} << shift;
    guards[word] |= guard;
    if (group.role == Role::counted) counted[word] |= guard;
    std::ranges::copy(group.values, values_.begin() + 64 * word + shift);
  }
}

// Each field goes into the first new word that has room.
void Board::pack(const Model& model, std::vector<std::uint32_t> groups) {
  std::vector<std::uint32_t> used;
  for (const std::uint32_t index : groups) {
    const std::uint32_t width = model.groups[index].values.size() + 1;
    const std::size_t word =
        std::ranges::find_if(used, [&](std::uint32_t bits) { return bits + width <= 64; }) -
        used.begin();
    if (word == used.size()) used.push_back(0);
    places_[index] = {std::uint32_t(words + word), used[word]};
    used[word] += width;
  }
  words += used.size();
}

void Board::fill_rows(const Model& model) {
  std::vector<std::vector<Place>> bits(model.weights.size());
  for (std::size_t index = 0; index < places_.size(); index++) {
    Place place = places_[index];
    for (const Value value : model.groups[index].values) {
      bits[value].push_back(place);
      place.shift++;
    }
  }
  beside_.reserve(bits.size() * words);
  for (Value value = 0; value < bits.size(); value++) {
    beside_.insert(beside_.end(), start.begin(), start.end());
    for (const Value other : model.conflicts[value])
      for (const Place place : bits[other])
        beside_[value * words + place.word] &= ~(Word{1} << place.shift);
  }
  after_ = beside_;
  for (std::size_t index = 0; index < places_.size(); index++)
    for (const Value value : model.groups[index].values)
      after_[value * words + places_[index].word] &=
          ~(field_and_guard(model.groups[index]) << places_[index].shift);
}

}  // namespace ienerve::exactly_one
