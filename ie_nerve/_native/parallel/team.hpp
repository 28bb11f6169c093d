// One depth-first count on any number of threads.
//
// Each worker counts one task on a stack of its own. While few tasks wait, workers give away their
// outermost branches. A worker is not tied to a thread: one that runs out of tasks goes on with a
// worker that another has left, so any thread may leave at any time and no work waits for it.
//
// A Worker has a Task and Statistics, a constructor from a paused one that it is to join, and:
//   bool run(Budget&, most_bytes)   a batch of steps; true once its task is counted
//   count(), begin(task), donate(donation), remember(key, count), has_offer(),
//   progress(), statistics(), own_bytes(), shared_bytes()
#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>

#include "common/budget.hpp"
#include "parallel/work_tree.hpp"

namespace ienerve::parallel {

template <class Worker>
class Team {
  using Tree = WorkTree<typename Worker::Task>;

 public:
  struct Report {
    double progress = 0;
    std::size_t bytes = 0;
    typename Worker::Statistics statistics;
  };

  // The first worker starts with the whole count as its task.
  explicit Team(std::unique_ptr<Worker> first) { add(std::move(first), typename Tree::Claim{}); }

  // Each thread needs a seat. No thread may be running meanwhile.
  void set_seats(std::size_t seats) {
    if (has_failed_) throw std::bad_alloc();
    while (members_.size() < seats) add(std::make_unique<Worker>(first(), members_.size()), {});
  }

  // Goes on until the count is known, which gives true. It also returns when the budget ends, at an
  // offer, and if it has found no work for so many seconds. Throws if any thread has.
  bool run(std::size_t seat, Budget& budget, double patience) {
    std::unique_lock lock(mutex_);
    Member*& own = seats_.at(seat);
    try {
      while (own || (own = find_work(lock, budget, patience))) {
        run_batch(*own, lock, budget);
        if (own->worker->has_offer()) break;
        if (!own->claim || budget.exhausted() || has_failed_) leave(own);
      }
    } catch (...) {
      if (!lock) lock.lock();
      has_failed_ = true;
      changed_.notify_all();
      throw;
    }
    if (has_failed_) throw std::bad_alloc();
    return tree_.result.has_value();
  }

  // The worker that a seat holds between two runs, which it does only at an offer.
  Worker* seated(std::size_t seat) {
    const std::lock_guard lock(mutex_);
    return seats_.at(seat) ? seats_[seat]->worker.get() : nullptr;
  }
  void vacate(std::size_t seat) {
    const std::lock_guard lock(mutex_);
    if (seats_.at(seat)) leave(seats_[seat]);
  }

  // Any thread may ask for these at any time. Like `seated` and `vacate`, a report must not be
  // asked for under the host's lock, since a running thread may wait for that.
  Report report() const {
    const std::lock_guard lock(mutex_);
    Report whole{progress(), shared_bytes_, {}};
    for (const Member& each : members_) {
      whole.bytes += each.report.bytes;
      whole.statistics += each.report.statistics;
    }
    return whole;
  }
  std::int64_t ticks() const { return ticks_; }
  std::uint64_t tasks() const { return tasks_; }

  // For the rest, no thread may be running.
  Worker& first() const { return *members_.front().worker; }
  const Number& count() const { return tree_.result.value(); }

  template <class Change>
  void change_workers(Change change) {
    if (has_failed_) throw std::bad_alloc();
    for (Member& each : members_) change(*each.worker), publish(each);
  }

  Bounds bounds() const {
    if (has_failed_) throw std::bad_alloc();
    if (tree_.result) return {count(), count()};
    std::vector<std::pair<typename Tree::Claim, Bounds>> open;
    for (const Member& each : members_)
      if (each.claim) open.emplace_back(*each.claim, each.worker->bounds());
    for (const auto& [task, claim] : tree_.waiting())
      open.emplace_back(claim, Bounds{0, first().upper_bound(task)});
    return tree_.bounds(open);
  }

 private:
  struct Member {
    std::unique_ptr<Worker> worker;
    std::optional<typename Tree::Claim> claim;  // While it has a task.
    std::optional<typename Worker::Task> fresh = {};
    bool is_seated = false;
    Report report = {};
  };

  void add(std::unique_ptr<Worker> worker, std::optional<typename Tree::Claim> claim) {
    members_.push_back({std::move(worker), claim});
    seats_.push_back(nullptr);
    for (Member& each : members_) publish(each);
  }

  void leave(Member*& seat) {
    std::exchange(seat, nullptr)->is_seated = false;
    changed_.notify_all();
  }

  Member* find_work(std::unique_lock<std::mutex>& lock, Budget& budget, double patience) {
    for (const double end = now() + patience;
         !tree_.result && !has_failed_ && !budget.exhausted();) {
      Member* found = nullptr;
      for (Member& each : members_)
        if (!each.is_seated && (each.claim || (!found && !tree_.waiting().empty()))) found = &each;
      if (found) {
        if (!found->claim) {
          auto [task, claim] = tree_.take();
          found->fresh = std::move(task), found->claim = claim, found->report.progress = 0;
          tasks_++;
        }
        found->is_seated = true;
        return found;
      }
      idle_++;
      changed_.wait_for(lock, std::chrono::milliseconds(1));
      idle_--;
      if (budget.control().should_stop() || now() > end) break;
    }
    return nullptr;
  }

  void run_batch(Member& own, std::unique_lock<std::mutex>& lock, Budget& budget) {
    lock.unlock();
    const std::int64_t before = budget.spent();
    Worker& worker = *own.worker;
    if (const auto task = std::exchange(own.fresh, {})) worker.begin(*task, budget);
    const bool is_counted = worker.run(budget, budget.control().memory());
    ticks_ += budget.spent() - before;
    lock.lock();
    if (is_counted) {
      tree_.deliver(*std::exchange(own.claim, {}), worker.count(),
                    [&](search::Key key, const Number& count) { worker.remember(key, count); });
    } else if (members_.size() > 1 && tree_.waiting().size() <= idle_) {
      typename Tree::Donation donation(tree_, *own.claim);
      worker.donate(donation);
      if (donation.has_given) changed_.notify_all();
    }
    const std::uint64_t branches = own.report.statistics.branches();
    publish(own);
    budget.control().branches() += own.report.statistics.branches() - branches;
    budget.control().report_progress(progress());
  }

  void publish(Member& own) {
    const Worker& worker = *own.worker;
    own.report = {own.claim ? worker.progress() : 0, worker.own_bytes(), worker.statistics()};
    shared_bytes_ = worker.shared_bytes();
  }

  double progress() const {
    double done = tree_.finished_share();
    for (const Member& each : members_)
      if (each.claim) done += each.claim->share * each.report.progress;
    return std::min(done, 1.0);
  }

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Tree tree_;
  std::deque<Member> members_;
  std::vector<Member*> seats_;
  std::size_t idle_ = 0, shared_bytes_ = 0;
  bool has_failed_ = false;
  std::atomic<std::int64_t> ticks_ = 0;
  std::atomic<std::uint64_t> tasks_ = 0;
};

}  // namespace ienerve::parallel
