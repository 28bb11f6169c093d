// The outer part of a depth-first count, once several workers share it: a tree of sums and products
// whose leaves are tasks. Whoever delivers the last operand of a node completes it, so nobody
// waits.
#pragma once

#include <deque>
#include <list>
#include <optional>
#include <unordered_map>
#include <utility>

#include "common/number.hpp"
#include "search/key.hpp"

namespace ienerve::parallel {

using Bounds = std::pair<Number, Number>;

template <class Task>
class WorkTree {
  struct Node;
  using Place = std::list<Node>::iterator;
  struct Node {
    Number value;                    // Of the operands so far.
    std::vector<std::uint64_t> key;  // A sum is the count of this component. A product has none.
    std::size_t missing;
    std::optional<Place> parent;

    void take(Number& into, const Number& operand) const {
      key.empty() ? into *= operand : into += operand;
    }
  };

 public:
  // Where the count of a task belongs, and a guess at its share of all the work.
  struct Claim {
    std::optional<Place> node;
    double share = 1;
  };
  struct Waiting {
    Task task;
    Claim claim;
  };

  // A worker goes through its stack from the outside, and leaves that part to the tree.
  class Donation {
   public:
    Donation(WorkTree& tree, Claim& claim) : tree_(tree), claim_(claim) {}

    // What is left of the worker's task becomes an operand of a new node.
    void multiply_by(const Number& product) { open(product, {}); }
    void add_to(const Number& sum, search::Key component) { open(sum, component); }

    // These take their share of what is left. A task becomes an operand of the latest node.
    void note_finished(double share) { tree_.finished_share_ += split_off(share); }
    void give(Task task, double share) {
      (*claim_.node)->missing++;
      tree_.waiting_.push_back({std::move(task), {claim_.node, split_off(share)}});
      has_given = true;
    }

    bool has_given = false;

   private:
    void open(const Number& value, search::Key key) {
      tree_.nodes_.push_front({value, {key.begin(), key.end()}, 1, claim_.node});
      claim_.node = tree_.nodes_.begin();
    }
    double split_off(double share) {
      const double part = claim_.share * share;
      claim_.share -= part;
      return part;
    }

    WorkTree& tree_;
    Claim& claim_;
  };

  const std::deque<Waiting>& waiting() const { return waiting_; }
  Waiting take() {
    Waiting first = std::move(waiting_.front());
    waiting_.pop_front();
    return first;
  }

  // Calls `remember(key, count)` for each component that this completes.
  template <class Remember>
  void deliver(const Claim& claim, Number count, Remember remember) {
    finished_share_ += claim.share;
    for (std::optional<Place> place = claim.node; place;) {
      Node& node = **place;
      node.take(node.value, count);
      if (--node.missing) return;
      count = std::move(node.value);
      if (!node.key.empty()) remember(search::Key(node.key), count);
      nodes_.erase(*std::exchange(place, node.parent));
    }
    result = std::move(count);
  }

  // From those of all tasks that are not delivered. No weight may be negative.
  Bounds bounds(const std::vector<std::pair<Claim, Bounds>>& open) const {
    std::unordered_map<const Node*, Bounds> known;
    for (const Node& node : nodes_) known[&node] = {node.value, node.value};
    Bounds whole;
    const auto pass_up = [&](const std::optional<Place>& place, const Bounds& own) {
      if (!place) return void(whole = own);
      const Node& node = **place;
      node.take(known[&node].first, own.first);
      node.take(known[&node].second, own.second);
    };
    for (const auto& [claim, own] : open) pass_up(claim.node, own);
    for (const Node& node : nodes_) pass_up(node.parent, known[&node]);
    return whole;
  }

  double finished_share() const { return finished_share_; }

  std::optional<Number> result;

 private:
  std::list<Node> nodes_;  // Each comes before its parent.
  std::deque<Waiting> waiting_;
  double finished_share_ = 0;
};

}  // namespace ienerve::parallel
