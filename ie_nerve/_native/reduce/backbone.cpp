// Models suggest which literals are constant or equal, and the solver proves or refutes each guess.
#include <random>

#include "reduce/preprocess.hpp"

namespace ienerve::preprocess {
namespace {

using sat::Verdict;

class BackboneFinder {
 public:
  BackboneFinder(Cnf& cnf, std::uint64_t conflicts_per_query, Budget& budget)
      : cnf_(cnf),
        conflicts_per_query_(conflicts_per_query),
        budget_(budget),
        solver_(solver_for(cnf)),
        scope_(cnf.used_variables()),
        first_model_(cnf.variables),
        signature_(cnf.variables) {}

  void run() {
    probe();
    if (solver_.solve(scope_, budget_) == Verdict::satisfiable) {
      for (const Variable variable : scope_) first_model_[variable] = solver_.phase(variable);
      find_backbone();
      find_equivalences();
    }
    cnf_.unsatisfiable |= solver_.refuted();
    for (const Literal unit : solver_.trail()) cnf_.clauses.push_back({unit});
    cnf_.normalise();
  }

 private:
  // Propagation alone, which still finds something where one model is already too much to ask.
  void probe() {
    Budget share(budget_, 0.2);
    for (const Variable variable : scope_)
      for (const Literal literal : {positive(variable), negative(variable)}) {
        if (share.exhausted() || solver_.refuted()) return;
        if (solver_.is_assigned(variable)) continue;
        solver_.decide(literal);
        if (!solver_.propagate()) solver_.learn(1);
        solver_.backtrack(0);
        solver_.settle_units();
        share.spend(solver_.take_work());
      }
  }

  bool refutes(std::initializer_list<Literal> assumptions) {
    const std::uint64_t before = solver_.conflicts();
    const Verdict verdict =
        solve_assuming(solver_, assumptions, scope_, budget_, conflicts_per_query_);
    if (verdict == Verdict::satisfiable) record_model(solver_.conflicts() - before < 20);
    return verdict == Verdict::unsatisfiable;
  }

  // Variables keep equal signatures while they leave the first model together. Where models come
  // easily, the next one is steered away from those seen, so that it rules out many guesses.
  void record_model(bool came_easily) {
    const std::uint64_t mark = random_();
    for (const Variable variable : scope_) {
      if (solver_.is_assigned(variable)) continue;
      if (solver_.phase(variable) != first_model_[variable]) signature_[variable] += mark;
      const bool flip = !signature_[variable] || (mark * (2 * variable + 1) * mark) >> 63;
      if (came_easily) solver_.set_phase(first_model_[variable] ^ flip);
    }
    if (came_easily)
      std::rotate(scope_.begin(), scope_.begin() + mark % scope_.size(), scope_.end());
    budget_.spend(5 * scope_.size());
  }

  void find_backbone() {
    for (const Variable variable : std::vector(scope_)) {
      if (budget_.exhausted()) return;
      const Literal literal = first_model_[variable];
      if (!signature_[variable] && !solver_.is_assigned(variable) && refutes({negation(literal)}))
        solver_.add_clause({&literal, 1});
    }
  }

  void find_equivalences() {
    std::vector<Variable> distinct;
    for (const Variable variable : std::vector(scope_)) {
      if (budget_.exhausted()) return;
      if (!signature_[variable]) continue;
      bool merged = false;
      for (const Variable other : distinct)
        if (signature_[other] == signature_[variable] &&
            (merged = implies(first_model_[variable], first_model_[other]) &&
                      implies(first_model_[other], first_model_[variable]))) {
          cnf_.clauses.push_back({negation(first_model_[variable]), first_model_[other]});
          cnf_.clauses.push_back({first_model_[variable], negation(first_model_[other])});
          break;
        }
      budget_.spend(distinct.size());
      if (!merged) distinct.push_back(variable);
    }
  }

  bool implies(Literal premise, Literal conclusion) {
    if (budget_.exhausted() || !refutes({premise, negation(conclusion)})) return false;
    solver_.add_clause(Clause{negation(premise), conclusion});
    return true;
  }

  Cnf& cnf_;
  const std::uint64_t conflicts_per_query_;
  Budget& budget_;
  sat::Solver solver_;
  std::vector<Variable> scope_;
  std::vector<Literal> first_model_;
  std::vector<std::uint64_t> signature_;
  std::mt19937_64 random_;
};

}  // namespace

void find_backbone_and_equivalences(Cnf& cnf, std::uint64_t conflicts_per_query, Budget& budget) {
  BackboneFinder(cnf, conflicts_per_query, budget).run();
}

}  // namespace ienerve::preprocess
