#include <nanobind/stl/vector.h>

#include <cstring>
#include <memory>

#include "bindings/columns.hpp"
#include "bindings/module.hpp"
#include "circuits/checker.hpp"
#include "circuits/rejection.hpp"
#include "circuits/rows.hpp"

namespace ienerve::bindings {
namespace {

using namespace circuits;

std::vector<Coin> to_coins(nb::handle pairs) {
  std::vector<Coin> coins;
  for (const nb::handle pair : pairs) {
    const Integer when_true = to_integer(nb::object(pair[0]));
    const Integer when_false = to_integer(nb::object(pair[1]));
    if (when_true.is_negative() || when_false.is_negative())
      throw nb::value_error("a negative weight is no probability");
    coins.emplace_back(when_true, when_false);
  }
  return coins;
}

nb::list toss(Random& random, nb::handle pairs, std::uint32_t number) {
  const std::vector<Coin> coins = to_coins(pairs);
  Columns columns(coins.size(), number);
  for (std::size_t variable = 0; variable < coins.size(); variable++)
    for (std::size_t word = 0; word < columns.words; word++)
      columns[variable][word] = coins[variable].toss(random) & used_lanes(number, word);
  return from_columns(columns);
}

void bind_sampling(nb::module_& module) {
  nb::class_<Random>(module, "Random").def(nb::init<std::uint64_t>()).def("toss", toss);
  nb::class_<Rejection>(module, "Rejection")
      .def("__init__",
           [](Rejection* self, const nb::bytes& packed, nb::handle pairs) {
             std::vector<Coin> coins = to_coins(pairs);
             const PackedClauses clauses = to_clauses(packed, coins.size());
             new (self) Rejection(clauses, std::move(coins));
           })
      .def("draw", [](const Rejection& rejection, std::uint32_t wanted, Random& random,
                      Control& control, double seconds) {
        Budget budget(control, seconds);
        Columns models(rejection.variables(), wanted);
        const std::size_t found =
            run_interruptibly([&] { return rejection.draw(models, wanted, random, budget); });
        return nb::make_tuple(from_columns(models), found);
      });
}

void bind_checker(nb::module_& module) {
  nb::class_<Checker>(module, "Checker")
      .def("__init__",
           [](Checker* self, nb::handle problem) { new (self) Checker(to_problem(problem)); })
      .def_prop_ro("is_idle", &Checker::is_idle)
      .def("load",
           [](Checker& checker, nb::list columns, std::uint32_t size) {
             if (columns.size() != checker.shown()) throw nb::value_error("a column is missing");
             checker.load(to_columns(columns, size), size);
           })
      .def("run", [](Checker& checker, Control& control, double seconds) {
        Budget budget(control, seconds);
        const Checker::Tally tally = run_interruptibly([&] { return checker.run(budget); });
        return nb::make_tuple(tally.hits, tally.trials, 1e-9 * budget.spent());
      });
}

void bind_rows(nb::module_& module) {
  nb::class_<Rows>(module, "Rows")
      .def("__init__",
           [](Rows* self, int variables, const nb::bytes& packed, std::vector<Variable> shown,
              bool as_models) {
             const PackedClauses clauses = to_clauses(packed, variables);
             for (Variable& each : shown)
               if (--each >= Variable(variables)) throw nb::value_error("no such variable");
             new (self) Rows(variables, clauses, std::move(shown), as_models);
           })
      .def_prop_ro("finished", &Rows::finished)
      .def("take", [](Rows& rows, std::size_t most, Control& control, double seconds) {
        Budget budget(control, seconds);
        std::string cells;
        const std::size_t count =
            run_interruptibly([&] { return rows.append(cells, most, budget); });
        return nb::make_tuple(count, nb::bytes(cells.data(), cells.size()));
      });
}

nb::bytes cells_of(nb::list list, std::size_t first, std::size_t rows) {
  const std::size_t width = list.size();
  Columns columns = to_columns(list, first + rows);
  std::string cells(rows * width, 0);
  std::vector<Lanes> words(width);
  char* cell = cells.data();
  for (std::size_t row = first; row < first + rows; row++) {
    if (row == first || row % 64 == 0)
      for (std::size_t column = 0; column < width; column++)
        words[column] = columns[column][row / 64];
    for (const Lanes word : words) *cell++ = word >> row % 64 & 1;
  }
  return nb::bytes(cells.data(), cells.size());
}

// Writes rows of cells as lines, with a word for each value of each column.
class Speller {
 public:
  Speller(const nb::bytes& opening, nb::list words, const nb::bytes& closing)
      : opening_(opening), closing_(closing), width_(words.size() / 3) {
    for (const nb::handle word : words) words_.emplace_back(nb::cast<nb::bytes>(word));
  }

  nb::bytes spell(std::size_t rows, const nb::bytes& cells) const {
    if (cells.size() != rows * width_) throw nb::value_error("the cells do not fill the rows");
    const std::unique_ptr<char[]> text(new char[(cells.size() + 2 * rows) * sizeof(Word)]);
    char* end = text.get();
    for (const char* cell = cells.c_str(); rows--; end = closing_.put(end)) {
      end = opening_.put(end);
      for (std::size_t column = 0; column < width_; column++)
        end = words_[3 * column + std::min<std::uint8_t>(*cell++, kEither)].put(end);
    }
    return nb::bytes(text.get(), end - text.get());
  }

 private:
  // All have one size in memory, which makes copying one a single instruction.
  struct Word {
    explicit Word(const nb::bytes& bytes) : length(bytes.size()) {
      if (bytes.size() > sizeof letters) throw nb::value_error("a word is too long");
      std::memcpy(letters, bytes.data(), bytes.size());
    }
    char* put(char* place) const {
      std::memcpy(place, this, sizeof(Word));
      return place + length;
    }

    char letters[15] = {};
    std::uint8_t length;
  };

  Word opening_, closing_;
  std::size_t width_;
  std::vector<Word> words_;
};

const Submodule submodule("assignments", [](nb::module_& module) {
  bind_sampling(module);
  bind_checker(module);
  bind_rows(module);
  module.def("cells_of", cells_of);
  nb::class_<Speller>(module, "Speller")
      .def(nb::init<const nb::bytes&, nb::list, const nb::bytes&>())
      .def("spell", &Speller::spell);
});

}  // namespace
}  // namespace ienerve::bindings
