// The groups one after the other, as a sweep. A key tells what the groups so far have ruled out.
#pragma once

#include "compiled/sweep.hpp"
#include "exactly_one/stages.hpp"

namespace ienerve::exactly_one {

// What a sweep leaves behind.
enum class Record {
  count,
  values,     // A circuit whose variables are the values, and which names those of a solution.
  variables,  // A decision-DNNF over the problem's variables.
};

class Sweep final : public compiled::Sweep {
 public:
  // The model must outlive it. Throws compiled::NoDecision if no one stage decides some variable.
  Sweep(const Model& model, Plan plan, Record record);

  // A guess at the ticks that are still needed.
  double forecast() const;

  template <std::size_t kWords>
  std::uint64_t expand(const std::uint64_t* key, std::uint64_t* next, std::int64_t& ticks) const;

 private:
  // The literals that hold in all solutions, and those that each move of each stage adds.
  struct Labels {
    Clause units;
    std::vector<std::vector<Clause>> by_stage;
  };
  static Labels labels_of(const Model& model, const Plan& plan, Record record);
  Sweep(const Model& model, Plan& plan, Record record, Labels labels);

  std::vector<Move> moves_of(std::size_t stage, Budget& budget) override;
  bool finish_stage(Budget& budget) override;

  const Model& model_;
  const Plan plan_;
  const Labels labels_;
};

}  // namespace ienerve::exactly_one
