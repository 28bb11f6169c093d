// Other threads may count second branches that the search has not reached. It never waits for them:
// it goes on into such a branch itself, and drops that work if the count arrives first.
#include "search/counter.hpp"

namespace ienerve::search {

std::optional<std::pair<Loan, Problem>> Counter::lend() {
  for (std::size_t depth = 1; depth <= depth_; depth++) {
    Frame& frame = frames_[depth];
    if (frame.last_branch || frame.lent) continue;
    frame.lent = true;
    Offer offer(layout_, stack_.key(frame.component));
    const Variable index =
        std::ranges::find(offer.origin, variable_of(frame.decision)) - offer.origin.begin();
    const Literal other_branch = positive(index) + !is_negative(frame.decision);
    offer.problem.clauses.insert(offer.problem.clauses.end(), {to_dimacs(other_branch), 0});
    return std::pair(Loan{depth, frame.serial}, std::move(offer.problem));
  }
  return std::nullopt;
}

bool Counter::is_owed(Loan loan) const {
  return loan.first && loan.first <= depth_ && frames_[loan.first].serial == loan.second;
}

void Counter::repay(Loan loan, const Number& count) {
  if (!is_owed(loan)) return;
  Frame& frame = frames_[loan.first];
  if (!frame.last_branch) {
    frame.repaid = count;
    return;
  }
  // The components that wait inside were never shown to have models, so their entries must go.
  cache_.take_back_since(frame.cache_mark);
  depth_ = loan.first;
  offer_.reset();
  stack_.list.resize(frame.first_child);
  frame.product = count;
}

}  // namespace ienerve::search
