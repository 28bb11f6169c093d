#include "nerve/count.hpp"

#include <algorithm>
#include <optional>

#include "nerve/threads.hpp"

namespace ienerve::nerve {
namespace {

// Unlike a failed allocation, it comes between two steps, and leaves the sum and the tasks sound.
struct OverBudget : std::bad_alloc {};

}  // namespace

// Counts tasks depth first, on a stack of its own, and gives some away when a thread is idle.
class Count::Worker {
 public:
  Worker(Count& count, Control& control)
      : count_(count), control_(control), splitter_(count.weights_, count.tuning_, control) {}

  void start() {
    splitter_.make_root(count_.problem_, node_);
    count_.root_bytes_ = node_.terms.bytes();
    open();
    const std::lock_guard lock(count_.mutex_);
    hand_back();
    count_.started_ = true;
  }

  // Returns when no task is left anywhere, or the count pauses.
  void run() {
    std::unique_lock lock(count_.mutex_);
    while (wait_for_task(lock)) {
      std::exception_ptr failure;
      count_.busy_++;
      try {
        stack_.push_back(count_.tasks_.back());
        count_.tasks_.pop_back();
        lock.unlock();
        empty_stack();
      } catch (const Stopped&) {
        count_.pausing_ = true;
      } catch (const OverBudget&) {
        failure = std::current_exception();
        count_.pausing_ = true;
      } catch (...) {
        failure = std::current_exception();
        count_.pausing_ = count_.is_spoilt_ = true;
      }
      if (!lock) lock.lock();
      count_.busy_--;
      try {
        hand_back();
      } catch (...) {
        failure = std::current_exception();
        count_.pausing_ = count_.is_spoilt_ = true;
      }
      if (failure) count_.failure_ = failure;
      count_.changed_.notify_all();
    }
  }

 private:
  static constexpr double kReportInterval = 5e5;

  bool wait_for_task(std::unique_lock<std::mutex>& lock) {
    while (!count_.pausing_ && count_.tasks_.empty() && count_.busy_) {
      count_.idle_++;
      count_.changed_.wait_for(lock, std::chrono::milliseconds(5));
      count_.idle_--;
      lock.unlock();
      if (control_.should_stop()) count_.pausing_ = true;
      lock.lock();
    }
    return !count_.pausing_ && !count_.tasks_.empty();
  }

  void empty_stack() {
    while (!stack_.empty() && !count_.pausing_.load(std::memory_order_relaxed)) {
      step();
      if (count_.idle_.load(std::memory_order_relaxed)) give_away();
      if (splitter_.meter().spent() >= next_report_) {
        const std::lock_guard lock(count_.mutex_);
        report();
      }
    }
  }

  // A child leaves its task only once it is counted, so that a stop loses nothing.
  void step() {
    const std::size_t top = stack_.size() - 1;
    const Node& parent = *stack_[top].node;
    const int index = stack_[top].begin;
    if (!splitter_.make_child(parent, index, node_) || !open())
      progress_ += parent.share * parent.work_in(index);
    if (++stack_[top].begin == stack_[top].end) stack_.erase(stack_.begin() + top);
  }

  int open() {
    splitter_.open(node_, value_);
    const int children = node_.children;
    if (children) stack_.push_back({count_.keep(node_, control_), 0, children});
    sum_ += value_;
    return children;
  }

  // The oldest task is the largest.
  void give_away() {
    if (stack_.empty()) return;
    Task& oldest = stack_.front();
    const int middle = (oldest.begin + oldest.end) / 2;
    if (middle == oldest.begin && stack_.size() == 1) return;
    const std::lock_guard lock(count_.mutex_);
    if (int(count_.tasks_.size()) >= count_.idle_) return;
    count_.tasks_.push_back({oldest.node, middle, oldest.end});
    oldest.end = middle;
    if (middle == oldest.begin) stack_.erase(stack_.begin());
    count_.changed_.notify_one();
  }

  // This and `hand_back` need the lock.
  void report() {
    const double spent = splitter_.meter().spent();
    count_.work_ += spent - std::exchange(reported_, spent);
    count_.faces_ += splitter_.take_faces();
    count_.progress_ = std::min(count_.progress_ + std::exchange(progress_, 0), 1.0);
    control_.report_progress(count_.progress_);
    if (count_.work_ >= count_.work_limit_) count_.pausing_ = true;
    next_report_ = spent + std::min(kReportInterval, count_.work_limit_ - count_.work_);
  }

  void hand_back() {
    report();
    count_.tasks_.insert(count_.tasks_.end(), stack_.begin(), stack_.end());
    stack_.clear();
    count_.sum_ += sum_;
    sum_ = 0;
  }

  Count& count_;
  Control& control_;
  Splitter splitter_;
  std::vector<Task> stack_;
  Node node_;
  Number sum_, value_;
  double progress_ = 0, reported_ = 0, next_report_ = 0;
};

std::shared_ptr<const Node> Count::keep(Node& node, const Control& control) {
  const std::size_t bytes = sizeof node + node.terms.bytes() + 8 * node.coefficient.limbs();
  // A worker also holds two nodes of its own, and a second count may be finding bounds.
  if (bytes_ + 3 * bytes > control.memory() / 2) throw OverBudget();
  const Node* kept = new Node(std::move(node));
  bytes_ += bytes;
  return {kept, [this, bytes](const Node* done) {
            bytes_ -= bytes;
            delete done;
          }};
}

bool Count::advance(Control& control, double seconds) {
  const double limit = work_ + seconds * 1e9;
  const int threads = control.threads;
  work_limit_ = threads > 1 ? std::min(limit, tuning_.solo_seconds * 1e9) : limit;
  pausing_ = work_ >= work_limit_;
  Worker worker(*this, control);
  try {
    if (!started_) {
      tasks_.clear();
      sum_ = 0;
      worker.start();
    }
  } catch (const Stopped&) {
    return false;
  }
  worker.run();
  if (threads > 1 && !tasks_.empty() && !failure_ && work_ < limit && !control.stopped()) {
    work_limit_ = limit;
    pausing_ = false;
    run_threads(worker, control);
  }
  if (std::exchange(is_spoilt_, false)) started_ = false;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return tasks_.empty();
}

void Count::run_threads(Worker& first, Control& control) {
  constexpr std::size_t kWorkspaceBytes = 1 << 20;
  const std::size_t affordable = control.memory() / 2 / (3 * root_bytes_ + kWorkspaceBytes);
  const std::size_t wanted = std::min<std::size_t>(control.threads - 1, affordable);
  const auto join_in = [&] {
    std::optional<Worker> worker;
    try {
      worker.emplace(*this, control);
    } catch (const std::bad_alloc&) {
      return;
    }
    worker->run();
  };
  run_beside(wanted, [&] { first.run(); }, join_in);
}

std::pair<Number, Number> Count::bounds() const {
  if (!started_) return {0, weights_.outside(Terms())};
  Number lower = sum_, upper = sum_;
  for (const auto& [node, begin, end] : tasks_) {
    // The children of a task count disjoint sets of assignments of their parent.
    Number most = node->coefficient;
    const bool on_terms = node->split == Split::terms;
    const auto lengths = std::span(node->terms.lengths);
    const int shortest =
        on_terms ? std::ranges::min(lengths.subspan(node->children - end).first(end - begin)) : 0;
    if (on_terms && weights_.uniform() && shortest >= int(std::bit_width(unsigned(end - begin))))
      (most *= end - begin) <<= node->terms.variables - shortest;
    else
      weights_.scale(most, node->terms);
    if (on_terms) most.negate();
    (most.is_negative() ? lower : upper) += most;
  }
  return {lower, upper};
}

}  // namespace ienerve::nerve
