// A count that can be paused, resumed and shared among threads.
//
// At every moment its value is the sum so far plus the children that wait in tasks. Sums of whole
// numbers do not depend on their order, so neither does the result on the number of threads.
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>

#include "nerve/splitter.hpp"

namespace ienerve::nerve {

class Count {
 public:
  Count(Problem problem, const Tuning& tuning)
      : problem_(std::move(problem)), tuning_(tuning), weights_(problem_, tuning_) {}

  // Does about `seconds` of work in all threads together, or less if `control` stops. Returns
  // whether the count is finished. After std::bad_alloc, too, `bounds` holds.
  bool advance(Control& control, double seconds);

  // They enclose the result if no weight is negative, and are equal once it is finished.
  std::pair<Number, Number> bounds() const;

  double seconds() const { return work_ * 1e-9; }
  std::int64_t faces() const { return faces_; }

 private:
  // The children from `begin` to before `end` are still to be counted.
  struct Task {
    std::shared_ptr<const Node> node;
    int begin, end;
  };
  class Worker;

  std::shared_ptr<const Node> keep(Node& node, const Control& control);
  void run_threads(Worker& first, Control& control);

  const Problem problem_;
  const Tuning tuning_;
  const Weights weights_;
  bool started_ = false;
  std::size_t root_bytes_ = 0;
  std::atomic<std::size_t> bytes_{0};  // Of the nodes in tasks.

  std::mutex mutex_;  // For all that follows.
  std::condition_variable changed_;
  std::vector<Task> tasks_;
  Number sum_;
  double work_ = 0, work_limit_ = 0, progress_ = 0;
  std::int64_t faces_ = 0;
  int busy_ = 0;
  std::exception_ptr failure_;
  bool is_spoilt_ = false;  // A step was cut off halfway, so the count must start again.
  std::atomic<int> idle_{0};
  std::atomic<bool> pausing_{false};
};

}  // namespace ienerve::nerve
