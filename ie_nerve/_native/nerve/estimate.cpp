#include "nerve/estimate.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "nerve/splitter.hpp"

namespace ienerve::nerve {
namespace {

constexpr int kMaxDepth = 500;

// Terms that seldom meet in a variable seldom clash, and no split on a variable touches many.
bool is_plainly_hopeless(const Problem& problem, const Tuning& tuning) {
  std::vector<int> occurrences(problem.variables + 1);
  for (const int literal : problem.clauses) occurrences[std::abs(literal)]++;
  const double terms = occurrences[0];
  double meetings = 0;
  for (const double count : std::span(occurrences).subspan(1)) meetings += count * (count - 1);
  return terms > 100 && problem.variables > 64 &&
         meetings < tuning.hopeless_meetings * terms * terms;
}

// Knuth's estimate of the real algorithm: it runs along random paths, and a step counts as often
// as it was unlikely to be taken.
class Prober {
 public:
  Prober(const Problem& problem, const Tuning& tuning, Control& control)
      : tuning_(tuning),
        weights_(problem, tuning),
        splitter_(weights_, tuning, control),
        control_(control),
        path_(1) {
    splitter_.skip_walks_over(1e9 * tuning.probe_walk_seconds);
    splitter_.make_root(problem, path_[0]);
    splitter_.open(path_[0], ignored_);
  }

  // Takes more paths the more work there is to pay for them.
  double run() {
    const double start = spent(), first = foreseen();
    double sum = 0, paths = 0;
    for (int batch = 6; path_[0].children && batch <= 200; batch *= 2) {
      total_ = 0;
      descend(0, batch, 1);
      sum += total_ * batch;
      paths += batch;
      if (total_ > tuning_.hopeless_seconds * 1e9) return INFINITY;
      if (spent() - start >
          std::min(tuning_.probe_share * sum / paths, tuning_.probe_seconds * 1e9))
        break;
    }
    return first + (paths ? sum / paths : 0);
  }

 private:
  double spent() { return splitter_.meter().spent(); }
  double foreseen() { return spent() + tuning_.probe_bias * splitter_.skipped_work(); }

  // Spreads `paths` evenly over the guessed work of the children of the node at `depth`.
  void descend(int depth, int paths, double weight) {
    if (int(path_.size()) == depth + 1) path_.emplace_back();
    const Node& parent = path_[depth];
    Node& child = path_[depth + 1];
    const double offset = random_.fraction();
    const auto paths_before = [&](int index) {
      return int(parent.work_before(index) * paths + offset);
    };
    for (int taken = 0; taken < paths && total_ <= tuning_.hopeless_seconds * 1e9;) {
      int index = 0;
      for (int step = std::bit_floor(unsigned(parent.children)); step; step /= 2)
        if (index + step < parent.children && paths_before(index + step) <= taken) index += step;
      const int child_paths = std::max(paths_before(index + 1) - taken, 1);
      taken += child_paths;
      const double chance = parent.work_in(index) * paths;
      const double child_weight = weight / std::min(chance, 1.0);

      const double before = foreseen();
      const bool opens = splitter_.make_child(parent, index, child);
      if (opens) splitter_.open(child, ignored_);
      total_ += child_weight * (foreseen() - before);
      if (depth == kMaxDepth || (depth + 2) * child.terms.bytes() > control_.memory())
        total_ = INFINITY;
      if (opens && child.children) descend(depth + 1, child_paths, child_weight);
    }
  }

  const Tuning& tuning_;
  const Weights weights_;
  Splitter splitter_;
  const Control& control_;
  std::deque<Node> path_;
  Number ignored_;
  Random random_{1};
  double total_ = 0;
};

}  // namespace

double estimate_seconds(const Problem& problem, const Tuning& tuning, Control& control) {
  if (is_plainly_hopeless(problem, tuning)) return INFINITY;
  try {
    return Prober(problem, tuning, control).run() * 1e-9;
  } catch (const Stopped&) {
    return INFINITY;
  } catch (const std::bad_alloc&) {
    return INFINITY;
  }
}

}  // namespace ienerve::nerve
