#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <memory>

#include "bindings/columns.hpp"
#include "bindings/module.hpp"
#include "compiled/rows.hpp"
#include "reduce/reconstruction.hpp"
#include "rejection/checker.hpp"
#include "sat/all_sat.hpp"

namespace ienerve::bindings {
namespace {

using namespace compiled;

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

// Moves bit k of each column from, or else to, the place of the k-th bit that the mask has.
template <bool kGathers>
nb::list move_lanes(nb::list list, nb::handle given) {
  const Integer mask = to_integer(given);
  std::vector<std::uint32_t> places;
  for (std::size_t word = 0; word < mask.magnitude().size(); word++)
    for (Lanes left = mask.magnitude()[word]; left; left &= left - 1)
      places.push_back(64 * word + std::countr_zero(left));
  Columns source = to_columns(list, kGathers ? mask.bit_length() : places.size());
  Columns target(list.size(), kGathers ? places.size() : mask.bit_length());
  for (std::size_t column = 0; column < source.variables; column++)
    for (std::size_t rank = 0; rank < places.size(); rank++) {
      const std::size_t from = kGathers ? places[rank] : rank, to = kGathers ? rank : places[rank];
      target[column][to / 64] |= (source[column][from / 64] >> from % 64 & 1) << to % 64;
    }
  return from_columns(target);
}

nb::list pick_lanes(nb::list list, nb::handle given) {
  const auto lanes = to_vector<std::uint32_t>(given);
  Columns source = to_columns(list, lanes.empty() ? 0 : std::ranges::max(lanes) + std::size_t{1});
  Columns target(list.size(), lanes.size());
  for (std::size_t column = 0; column < source.variables; column++)
    for (std::size_t to = 0; const std::size_t from : lanes) {
      target[column][to / 64] |= (source[column][from / 64] >> from % 64 & 1) << to % 64;
      to++;
    }
  return from_columns(target);
}

nb::list columns_of(const nb::bytes& cells, std::size_t rows, std::size_t width) {
  if (width && (cells.size() % width || cells.size() / width != rows))
    throw nb::value_error("the cells do not match the rows");
  Columns columns(width, rows);
  for (std::size_t row = 0; row < rows; row++)
    for (std::size_t column = 0; column < width; column++)
      columns[column][row / 64] |= Lanes{cells.c_str()[row * width + column] == 1} << row % 64;
  return from_columns(columns);
}

nb::list reconstruct_columns(nb::list list, std::size_t number, const nb::bytes& stack,
                             bool are_xors) {
  Columns columns = to_columns(list, number);
  reconstruct(to_clauses(stack, list.size()), are_xors, columns, number);
  return from_columns(columns);
}

void bind_checker(nb::module_& module) {
  using rejection::Checker;
  nb::class_<Checker>(module, "Checker")
      .def(nb::new_([](const Netlist& netlist, Variable shown, const nb::bytes& xors,
                       nb::handle constraints) {
        if (shown > netlist.origins.size() || std::ranges::count(netlist.is_claim, true))
          throw nb::value_error("the netlist does not fit");
        std::vector<rejection::LinearConstraint> linear;
        for (const nb::handle each : constraints) {
          linear.push_back({to_literals(nb::object(each[0]), shown),
                            {},
                            to_integer(nb::object(each[2])),
                            to_integer(nb::object(each[3]))});
          for (const nb::handle coefficient : nb::object(each[1]))
            linear.back().coefficients.push_back(to_integer(coefficient));
          if (linear.back().coefficients.size() != linear.back().literals.size())
            throw nb::value_error("the lengths differ");
        }
        const PackedClauses packed = to_clauses(xors, shown);
        return run_interruptibly([&] {
          return std::make_unique<Checker>(netlist, shown, unpack(packed), std::move(linear));
        });
      }))
      .def_prop_ro("is_idle", &Checker::is_idle)
      .def("load",
           [](Checker& checker, nb::list columns, std::uint32_t size) {
             if (columns.size() != checker.shown()) throw nb::value_error("a column is missing");
             checker.load(to_columns(columns, size), size);
           })
      .def("run",
           [](Checker& checker, Control& control, double seconds) {
             const auto [tally, work] =
                 budgeted(control, seconds, [&](Budget& budget) { return checker.run(budget); });
             return nb::make_tuple(tally.hits, tally.trials, work);
           })
      .def("verdicts", [](Checker& checker) {
        if (!checker.is_idle()) throw nb::value_error("some assignments are undecided");
        return nb::make_tuple(from_columns(checker.columns()),
                              from_integer(Integer(checker.hits(), false)));
      });
}

void bind_rows(nb::module_& module) {
  nb::class_<Rows>(module, "Rows")
      .def_static(
          "of_circuit",
          [](const Circuit& circuit) -> std::unique_ptr<Rows> {
            return std::make_unique<CircuitRows>(circuit);
          },
          nb::keep_alive<0, 1>())
      .def_static(
          "by_solver",
          [](nb::handle source) -> std::unique_ptr<Rows> {
            const Problem problem = to_problem(source);
            return run_interruptibly([&] { return std::make_unique<sat::AllSat>(problem); });
          })
      .def_prop_ro("finished", &Rows::finished)
      .def("take", [](Rows& rows, std::size_t most, Control& control, double seconds) {
        std::string cells;
        const auto [count, work] = budgeted(
            control, seconds, [&](Budget& budget) { return rows.append(cells, most, budget); });
        return nb::make_tuple(count, nb::bytes(cells.data(), cells.size()));
      });
  nb::class_<MappedRows, Rows>(module, "MappedRows")
      .def("__init__",
           [](MappedRows* self, nb::handle sources, std::uint32_t source_width, bool as_models) {
             new (self) MappedRows(to_literals(sources, source_width), source_width, as_models);
           })
      .def("load", [](MappedRows& mapped, const nb::bytes& prefix, std::size_t rows,
                      const nb::bytes& cells) {
        mapped.load({prefix.c_str(), prefix.size()}, {cells.c_str(), cells.size()}, rows);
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
        end = words_[3 * column + std::min<std::uint8_t>(*cell++, Rows::kEither)].put(end);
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
  nb::class_<Random>(module, "Random").def(nb::init<std::uint64_t>()).def("toss", toss);
  module.def("pick", pick_lanes);
  module.def("columns_of", columns_of);
  module.def("gather", move_lanes<true>);
  module.def("scatter", move_lanes<false>);
  module.def("reconstruct", reconstruct_columns);
  bind_checker(module);
  bind_rows(module);
  module.def("cells_of", cells_of);
  nb::class_<Speller>(module, "Speller")
      .def(nb::init<const nb::bytes&, nb::list, const nb::bytes&>())
      .def("spell", &Speller::spell);
});

}  // namespace
}  // namespace ienerve::bindings
