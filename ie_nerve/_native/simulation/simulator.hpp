// Counts the models of a circuit by running it on all values of its inputs. Where the shown
// variables are not just a function of those, it first marks their values in an image, and counts
// that. An image that does not fit is made in slices, with a run for each.
#pragma once

#include "common/budget.hpp"
#include "compiled/random.hpp"
#include "simulation/image.hpp"
#include "simulation/program.hpp"
#include "simulation/tally.hpp"

namespace ienerve::simulation {

class Simulator {
 public:
  static constexpr Variable kMostInputs = 48, kMostImaged = 64;

  enum class Goal { count, marginals, samples };
  // ie_nerve.engines.simulation sets and explains the last three.
  struct Options {
    Variable shown;
    bool makes_image;  // Otherwise all inputs are shown, and no gate has weights.
    Goal goal;
    std::vector<Variable> kept;
    std::vector<std::pair<Number, Number>> weights;  // As in a problem, but exact.
    std::size_t image_bytes;
    int most_inner, sparse_bits, cached_bits;
  };

  Simulator(const Graph& graph, Options options);

  double remaining_ticks() const;
  bool may_end_early() const;
  std::size_t bytes() const { return image_ ? image_->bytes() : 0; }
  std::uint64_t slices() const { return std::uint64_t{1} << (variables_.size() - slice_bits_); }
  bool is_sparse() const { return is_sparse_; }

  // On all threads of the control. False if the budget ends first, and it can then go on unless the
  // control has stopped. Throws std::bad_alloc rather than pass the control's memory.
  bool run(Budget& budget);

  // The weight of the models in which each kept variable is true, and last that of all.
  std::vector<Number> sums() const;

  // A column for each shown variable, of which gates stay 0. It ends early once the control stops.
  compiled::Columns draw(std::size_t number, compiled::Random& random, Control& control) const;

 private:
  template <class MakeWorker>
  bool share_out(const Source& source, double chunk_ticks, Budget& budget, MakeWorker make_worker);
  bool mark_image(Budget& budget);
  bool add_up(const Source& source, Budget& budget);
  Tally tally_for(const Source& source) const;
  double marking_ticks() const;
  double tally_ticks(int inner) const;
  std::uint64_t draw_chunk(compiled::Random& random) const;

  const Options options_;
  std::vector<Variable> watched_;
  std::optional<Program> program_;
  std::vector<Variable> variables_;  // Those of the source that is added up, the inner ones first.
  Weights weights_;
  std::optional<LaneWeights> lanes_;
  int slice_bits_;
  bool is_sparse_ = false;

  std::unique_ptr<Image> image_;
  bool is_marked_ = false, is_spoilt_ = false;
  std::uint64_t slice_ = 0, chunk_ = 0;
  std::vector<Number> sums_;
  std::vector<Integer> chunk_ends_;  // For samples: the weight of all chunks up to each.
};

}  // namespace ienerve::simulation
