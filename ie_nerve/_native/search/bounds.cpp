// What a paused search knows. A count that learnt clauses have cut is too low, which is sound for
// the lower bound, and its branch has no model, which makes it sound for the upper bound too.
#include "search/counter.hpp"

namespace ienerve::search {

parallel::Bounds Counter::bounds() const {
  Number lower = 1, upper = 1;
  std::size_t children_end = stack_.list.size();

  // Each frame costs a pass over its variables, so of a large formula only the outer ones are read.
  const double size = layout_.variables + 1;
  const double frame_cost = layout_.weights.empty() ? size : size * size / 10;
  const std::size_t deepest = std::min<double>(depth_, base_ + 1e7 / frame_cost);
  if (deepest < depth_) {
    lower = 0;
    upper = layout_.total_weight(stack_.key(frames_[deepest + 1].component));
    children_end = frames_[deepest + 1].first_child;
  }
  for (std::size_t depth = deepest + 1; depth-- > base_;) {
    const Frame& frame = frames_[depth];
    lower *= frame.product;
    upper *= frame.product;
    for (; children_end > frame.first_child; children_end--) {
      lower = 0;
      upper *= layout_.total_weight(stack_.key(stack_.list[children_end - 1]));
    }
    if (frame.last_branch) {
      lower += frame.finished;
      upper += frame.finished;
    } else {
      upper += layout_.total_weight(stack_.key(frame.component), negation(frame.decision));
    }
  }
  return {lower, upper};
}

// With learning, a branch without a model is usually a tiny share of the work.
double Counter::first_share(const Frame& frame) const {
  const bool was_empty = !lookahead_ && frame.last_branch && frame.finished.is_zero();
  return frame.only_implied || was_empty ? 0 : frame.first_share;
}

double Counter::progress() const {
  double done = 0, share = 1;
  for (const Frame& frame :
       std::span(frames_).subspan(base_ + 1, std::min<std::size_t>(depth_ - base_, 200))) {
    if (frame.last_branch) done += share * first_share(frame);
    share *= frame.last_branch ? 1 - first_share(frame) : first_share(frame);
  }
  return done;
}

}  // namespace ienerve::search
