// VSIDS: variables by their part in recent conflicts. Those that may be decided lie in a heap.
#pragma once

#include <span>

#include "common/literal.hpp"

namespace ienerve::sat {

class Vsids {
 public:
  explicit Vsids(Variable variables) : scores_(variables), places_(variables, kOutside) {}

  void widen(Variable variables) {
    scores_.resize(variables);
    places_.resize(variables, kOutside);
  }

  void bump(Variable variable) {
    scores_[variable] += increment_;
    if (places_[variable] < kPopped) rise(places_[variable]);
  }

  void decay() {
    if ((increment_ *= 1.03) < 1e100) return;
    for (double& score : scores_) score *= 1e-100;
    increment_ *= 1e-100;
  }

  // Until close(scope), only these variables can enter the heap.
  void open(std::span<const Variable> scope) {
    for (const Variable variable : scope) places_[variable] = kPopped;
  }
  void close(std::span<const Variable> scope) {
    for (const Variable variable : scope) places_[variable] = kOutside;
    heap_.clear();
  }

  void push(Variable variable) {
    if (places_[variable] != kPopped) return;
    heap_.push_back(variable);
    rise(heap_.size() - 1);
  }

  bool empty() const { return heap_.empty(); }

  Variable pop() {
    const Variable top = heap_[0], last = heap_.back();
    heap_.pop_back();
    std::size_t place = 0;
    for (std::size_t child; (child = 2 * place + 1) < heap_.size(); place = child) {
      child += child + 1 < heap_.size() && scores_[heap_[child + 1]] > scores_[heap_[child]];
      if (scores_[heap_[child]] <= scores_[last]) break;
      put(heap_[child], place);
    }
    if (!heap_.empty()) put(last, place);
    places_[top] = kPopped;
    return top;
  }

 private:
  static constexpr std::uint32_t kOutside = ~0u, kPopped = kOutside - 1;

  void put(Variable variable, std::size_t place) {
    heap_[place] = variable;
    places_[variable] = place;
  }

  void rise(std::size_t place) {
    const Variable variable = heap_[place];
    for (; place && scores_[heap_[(place - 1) / 2]] < scores_[variable]; place = (place - 1) / 2)
      put(heap_[(place - 1) / 2], place);
    put(variable, place);
  }

  std::vector<double> scores_;
  std::vector<std::uint32_t> places_;
  std::vector<Variable> heap_;
  double increment_ = 1;
};

}  // namespace ienerve::sat
