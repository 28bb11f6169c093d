// Goes up the tree, and joins two subtrees at a time. All that the remaining clauses see of a
// subtree is its *state*: which of their literals it has made false. A state with fewer is at least
// as good, so an assignment of the subtree's inputs has an *outlook*: the best states that it can
// reach. Outlooks are kept by the number of true inputs. If at the root that number alone decides
// whether any state is left, the block is a cardinality constraint.
#include "bdd/sums/tree_counter.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "common/sparse_bits.hpp"

namespace ienerve::bdd {
namespace {

constexpr std::uint32_t kNone = ~0u;
// Beyond these, the block is no counter.
constexpr std::size_t kOutlooksPerInput = 4, kMostBranches = 64, kMostPairs = 1 << 24;

using Bits = std::vector<std::uint64_t>;
using Outlook = std::vector<std::uint32_t>;  // States in ascending order, none within another.

struct NoCounter {};

bool has(const Bits& bits, std::size_t place) { return bits[place / 64] & bit_of(place); }
void put(Bits& bits, std::size_t place) { bits[place / 64] |= bit_of(place); }
bool is_within(const Bits& part, const Bits& whole) {
  return std::ranges::equal(part, whole, [](auto own, auto other) { return !(own & ~other); });
}

// Numbers its items as they come.
template <class Item>
struct Catalogue {
  std::uint32_t number_of(const Item& item) {
    const auto [place, is_new] = numbers.try_emplace(item, items.size());
    if (is_new) items.push_back(item);
    return place->second;
  }

  std::vector<Item> items;
  std::map<Item, std::uint32_t> numbers;
};

struct Subtree {
  Clause inputs;     // The literals that it counts.
  Clause interface;  // Those of its variables in the remaining clauses, ascending.
  Catalogue<Bits> states;
  Catalogue<Outlook> outlooks;
  std::set<std::pair<std::uint32_t, std::uint32_t>> classes;  // A count and an outlook each.

  std::uint32_t outlook_of(Outlook reached) {
    std::ranges::sort(reached);
    reached.erase(std::unique(reached.begin(), reached.end()), reached.end());
    Outlook best;
    std::ranges::copy_if(reached, std::back_inserter(best), [&](std::uint32_t own) {
      return std::ranges::none_of(reached, [&](std::uint32_t other) {
        return other != own && is_within(states.items[other], states.items[own]);
      });
    });
    return outlooks.number_of(best);
  }
  std::uint32_t place_of(Literal literal) const {
    const auto found = std::ranges::lower_bound(interface, literal);
    return found != interface.end() && *found == literal ? found - interface.begin() : kNone;
  }
};

// The clauses between two subtrees and the new variables above them.
class Join {
 public:
  // The parent has its interface, and the new variables are those that the children lack.
  Join(const Subtree& left, const Subtree& right, Subtree& parent,
       std::span<const Clause* const> clauses, Budget& budget)
      : left_(left), right_(right), parent_(parent), budget_(budget) {
    for (const Clause* clause : clauses) {
      Parts& parts = parts_.emplace_back();
      Clause demand;
      for (const Literal each : *clause)
        if (const std::uint32_t place = left.place_of(each); place != kNone)
          parts.left.push_back(place);
        else if (const std::uint32_t other = right.place_of(each); other != kNone)
          parts.right.push_back(other);
        else
          demand.push_back(local(each));
      std::ranges::sort(demand);
      parts.demand = demands_.number_of(demand);
    }
    for (const Literal each : parent.interface) interface_.push_back(local(each));
    is_seen_.resize(2 * variables_.items.size());
    for (const Literal each : interface_) is_seen_[each] = true;
    // A carry meets many demands at once, and so is tried first.
    std::vector<std::uint32_t> meets(is_seen_.size());
    for (const Clause& demand : demands_.items)
      for (const Literal each : demand) meets[each]++;
    for (Clause& demand : demands_.items)
      std::ranges::stable_sort(demand, std::greater<>(), [&](Literal each) { return meets[each]; });
  }

  // False if the budget ends first.
  bool run() {
    const std::size_t width = right_.states.items.size();
    if (left_.states.items.size() * width > kMostPairs) throw NoCounter();
    if (!join_states()) return false;
    const std::uint32_t hopeless = parent_.outlook_of({});
    for (const auto& [left_count, left] : left_.classes) {
      for (const auto& [right_count, right] : right_.classes) {
        std::uint32_t outlook = hopeless;
        for (const std::uint32_t one : left_.outlooks.items[left])
          for (const std::uint32_t other : right_.outlooks.items[right])
            outlook = either(outlook, outlooks_[one * width + other]);
        parent_.classes.emplace(left_count + right_count, outlook);
      }
      budget_.spend(200 * right_.classes.size());
      if (parent_.classes.size() > most_outlooks()) throw NoCounter();
      if (budget_.exhausted()) return false;
    }
    return true;
  }

 private:
  // A clause demands its part over the new variables once its other literals are false.
  struct Parts {
    std::vector<std::uint32_t> left, right;
    std::uint32_t demand;
  };
  using Truths = std::vector<std::uint8_t>;  // By literal: whether it has been made true.

  Literal local(Literal literal) {
    return positive(variables_.number_of(variable_of(literal))) + is_negative(literal);
  }
  std::size_t most_outlooks() const { return kOutlooksPerInput * (parent_.inputs.size() + 4); }

  // One state of the left child meets all of the right one at once, a bit for each.
  bool join_states() {
    const std::size_t width = right_.states.items.size(), words = width / 64 + 1;
    std::vector<Bits> falsifiers(right_.interface.size(), Bits(words));
    for (std::size_t state = 0; state < width; state++)
      for (std::size_t place = 0; place < falsifiers.size(); place++)
        if (has(right_.states.items[state], place)) put(falsifiers[place], state);
    std::map<Bits, std::uint32_t> solved;
    for (const Bits& left : left_.states.items) {
      std::vector<Bits> demanding(demands_.items.size(), Bits(words));
      for (const Parts& parts : parts_) {
        if (!std::ranges::all_of(parts.left, [&](auto place) { return has(left, place); }))
          continue;
        for (std::size_t word = 0; word < words; word++) {
          std::uint64_t states = ~std::uint64_t{0};
          for (const std::uint32_t place : parts.right) states &= falsifiers[place][word];
          demanding[parts.demand][word] |= states;
        }
      }
      Bits demands(demanding.size() / 64 + 1);
      for (std::size_t state = 0; state < width; state++) {
        std::ranges::fill(demands, 0);
        for (std::size_t each = 0; each < demanding.size(); each++)
          demands[each / 64] |= std::uint64_t{has(demanding[each], state)} << each % 64;
        const auto [place, is_new] = solved.try_emplace(demands);
        if (is_new) place->second = outlook_under(demands);
        outlooks_.push_back(place->second);
      }
      budget_.spend(parts_.size() * (5 + words) + width * (100 + demanding.size()));
      if (parent_.states.items.size() > 2 * most_outlooks()) throw NoCounter();
      if (budget_.exhausted()) return false;
    }
    return true;
  }

  std::uint32_t outlook_under(const Bits& demands) {
    demanded_.clear();
    for (std::size_t each = 0; each < demands_.items.size(); each++)
      if (has(demands, each)) demanded_.push_back(&demands_.items[each]);
    reached_.clear();
    branches_ = 0;
    branch(Truths(is_seen_.size()));
    budget_.spend(500 + 30 * branches_ * (demanded_.size() + interface_.size()));
    return parent_.outlook_of(reached_);
  }

  // The value that a variable gets unless a demand asks for the other. It costs nothing above.
  bool is_default(Literal literal) const {
    return is_seen_[literal] != is_seen_[negation(literal)] ? is_seen_[literal]
                                                            : is_negative(literal);
  }

  // Reaches a state that is at least as good as that of any model with these literals.
  void branch(Truths truths) {
    if (++branches_ > kMostBranches) throw NoCounter();
    const auto is_open = [&](Literal each) { return !truths[each] && !truths[negation(each)]; };
    const auto holds = [&](Literal each) {
      return truths[each] || (is_open(each) && is_default(each));
    };
    const auto split_on = [&](Literal literal) {
      for (const Literal side : {literal, negation(literal)}) {
        truths[side] = true;
        branch(truths);
        truths[side] = false;
      }
    };
    Literal choice = kNone;
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      choice = kNone;
      for (const Clause* demand : demanded_) {
        if (std::ranges::any_of(*demand, holds)) continue;
        const auto first = std::ranges::find_if(*demand, is_open);
        if (first == demand->end()) return;
        if (std::any_of(first + 1, demand->end(), is_open))
          choice = choice == kNone ? *first : choice;
        else
          truths[*first] = true, has_changed = true;
      }
    }
    if (choice != kNone) return split_on(choice);
    Bits state(interface_.size() / 64 + 1);
    for (std::size_t place = 0; place < interface_.size(); place++) {
      const Literal own = interface_[place];
      if (is_open(own) && is_seen_[negation(own)]) return split_on(own);
      if (!holds(own)) put(state, place);
    }
    reached_.push_back(parent_.states.number_of(state));
  }

  std::uint32_t either(std::uint32_t one, std::uint32_t other) {
    if (one == other || parent_.outlooks.items[one].empty()) return other;
    const auto [place, is_new] = unions_.try_emplace(std::uint64_t{one} << 32 | other);
    if (is_new) {
      Outlook both = parent_.outlooks.items[one];
      std::ranges::copy(parent_.outlooks.items[other], std::back_inserter(both));
      budget_.spend(300 + 20 * both.size() * both.size());
      place->second = parent_.outlook_of(std::move(both));
    }
    return place->second;
  }

  const Subtree &left_, &right_;
  Subtree& parent_;
  Budget& budget_;
  Catalogue<Variable> variables_;  // The new ones. All literals below are over their numbers.
  Catalogue<Clause> demands_;
  std::vector<Parts> parts_;
  Clause interface_;
  std::vector<bool> is_seen_;  // By literal: whether it is in the interface.

  std::vector<std::uint32_t> outlooks_;  // By pair of states.
  std::unordered_map<std::uint64_t, std::uint32_t> unions_;
  std::vector<const Clause*> demanded_;
  Outlook reached_;
  std::size_t branches_ = 0;
};

class Forest {
 public:
  Forest(const Netlist& netlist, std::span<const std::uint32_t> clauses, Budget& budget)
      : budget_(budget), open_clauses_(clauses.size()) {
    std::set<Literal> read;
    for (const std::uint32_t index : clauses)
      for (const Literal each : netlist.clauses[index]) {
        remaining_[variable_of(each)].push_back(&netlist.clauses[index]);
        if (netlist.origins[variable_of(each)] == Origin::input) read.insert(each);
        budget.spend(40);
      }
    for (const Literal each : read) {
      if (read.contains(negation(each))) throw NoCounter();
      Subtree leaf{{negation(each)}, {each}, {}, {}, {}};
      for (const std::uint32_t count : {0, 1})
        leaf.classes.emplace(count, leaf.outlook_of({leaf.states.number_of({count})}));
      plant(std::move(leaf));
    }
  }

  std::optional<Sum> run() {
    const std::size_t leaves = trees_.size();
    for (std::uint32_t next = 0; next < trees_.size(); next++) {
      const std::uint32_t other = only_neighbour(next);
      if (other != kNone && only_neighbour(other) == next && !join(next, other))
        return std::nullopt;
    }
    if (!leaves || trees_.back().inputs.size() != leaves) throw NoCounter();
    while (!trees_.back().interface.empty()) {
      Subtree nothing;
      nothing.classes.emplace(0, nothing.outlook_of({nothing.states.number_of({0})}));
      plant(std::move(nothing));
      if (!join(trees_.size() - 2, trees_.size() - 1)) return std::nullopt;
    }
    if (open_clauses_) throw NoCounter();

    const Subtree& root = trees_.back();
    Sum sum{root.inputs, std::vector<std::int64_t>(leaves, 1), 0, -1};
    for (const auto& [count, outlook] : root.classes)
      if (!root.outlooks.items[outlook].empty()) sum.most = count;
    for (const auto& [count, outlook] : root.classes)
      if (root.outlooks.items[outlook].empty() && count <= sum.most) throw NoCounter();
    return sum;
  }

 private:
  void plant(Subtree tree) {
    for (const Literal each : tree.interface) owners_[variable_of(each)] = trees_.size();
    trees_.push_back(std::move(tree));
  }

  // kNone unless just one other subtree shares a clause with it.
  std::uint32_t only_neighbour(std::uint32_t tree) {
    std::uint32_t found = kNone;
    for (const Literal own : trees_[tree].interface)
      for (const Clause* clause : remaining_[variable_of(own)])
        for (const Literal each : *clause) {
          budget_.spend(10);
          const auto owner = owners_.find(variable_of(each));
          if (owner == owners_.end() || owner->second == tree) continue;
          if (found != kNone && found != owner->second) return kNone;
          found = owner->second;
        }
    return found;
  }

  // A literal that only the new variables can demand belongs with them, as a quotient does with the
  // carry that alone raises it.
  void add_consequences(std::set<Variable>& fresh) {
    for (std::vector<Variable> waiting(fresh.begin(), fresh.end()); !waiting.empty();) {
      const Variable variable = waiting.back();
      waiting.pop_back();
      for (const Clause* clause : remaining_[variable]) {
        budget_.spend(100);
        const auto is_outside = [&](Literal each) { return !fresh.contains(variable_of(each)); };
        if (std::ranges::count_if(*clause, is_outside) != 1) continue;
        const Literal head = *std::ranges::find_if(*clause, is_outside);
        if (owners_.contains(variable_of(head)) ||
            std::ranges::any_of(remaining_[variable_of(head)], [&](const Clause* other) {
              budget_.spend(20);
              return std::ranges::count(*other, head) &&
                     std::ranges::count_if(*other, is_outside) > 1;
            }))
          continue;
        fresh.insert(variable_of(head));
        waiting.push_back(variable_of(head));
      }
    }
  }

  // It takes all clauses of both, and those that lie within the new variables of these.
  bool join(std::uint32_t left, std::uint32_t right) {
    std::set<const Clause*> taken;
    for (const std::uint32_t child : {left, right})
      for (const Literal each : trees_[child].interface)
        taken.insert(remaining_[variable_of(each)].begin(), remaining_[variable_of(each)].end());
    std::set<Variable> fresh;
    for (const Clause* clause : taken)
      for (const Literal each : *clause)
        if (!owners_.contains(variable_of(each))) fresh.insert(variable_of(each));

    add_consequences(fresh);

    Subtree parent;
    const auto is_fresh = [&](Literal each) { return fresh.contains(variable_of(each)); };
    for (const Variable variable : fresh) {
      std::vector<const Clause*>& own = remaining_[variable];
      budget_.spend(100 * own.size());
      for (const Clause* clause : own)
        if (std::ranges::all_of(*clause, is_fresh)) taken.insert(clause);
      std::erase_if(own, [&](const Clause* clause) { return taken.contains(clause); });
      for (const Literal each : {positive(variable), negative(variable)})
        if (std::ranges::any_of(own, [&](const Clause* e) { return std::ranges::count(*e, each); }))
          parent.interface.push_back(each);
    }
    open_clauses_ -= taken.size();
    for (const std::uint32_t child : {left, right})
      std::ranges::copy(trees_[child].inputs, std::back_inserter(parent.inputs));
    const std::vector<const Clause*> clauses(taken.begin(), taken.end());
    budget_.spend(3000 + 400 * clauses.size());
    if (!Join(trees_[left], trees_[right], parent, clauses, budget_).run()) return false;
    trees_[left] = trees_[right] = {};
    plant(std::move(parent));
    return true;
  }

  Budget& budget_;
  std::size_t open_clauses_;
  std::unordered_map<Variable, std::vector<const Clause*>> remaining_;
  std::unordered_map<Variable, std::uint32_t> owners_;
  std::vector<Subtree> trees_;  // Those that have been joined are empty.
};

}  // namespace

std::optional<Sum> sum_of_counter_tree(const Netlist& netlist,
                                       std::span<const std::uint32_t> clauses, Budget& budget) try {
  return Forest(netlist, clauses, budget).run();
} catch (const NoCounter&) {
  return std::nullopt;
}

}  // namespace ienerve::bdd
