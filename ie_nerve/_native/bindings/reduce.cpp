#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "reduce/netlist.hpp"
#include "reduce/preprocess.hpp"
#include "reduce/simplify.hpp"

namespace ienerve::bindings {
namespace {

std::unique_ptr<Cnf> simplified(int variables, const nb::bytes& packed, const nb::dict& weights,
                                nb::handle shown, nb::handle kept, nb::handle tuning, bool record) {
  const PackedClauses clauses = to_clauses(packed, variables);
  auto cnf = run_interruptibly([&] { return std::make_unique<Cnf>(variables, unpack(clauses)); });
  const auto whole = [&](const char* name) { return nb::cast<int>(tuning.attr(name)); };
  cnf->options = {.merging_rounds = whole("merging_rounds"),
                  .subsumption_steps = whole("subsumption_steps"),
                  .subsumption_steps_per_literal = whole("subsumption_steps_per_literal"),
                  .gathered_size = Variable(whole("gathered_size")),
                  .largest_gathering = Variable(whole("largest_gathering"))};
  if (record) cnf->reconstruction.emplace(variables);
  if (weights.size())
    run_interruptibly([&] { return cnf->weights.assign(2 * cnf->variables, 1), true; });
  const std::vector<Variable> weighted = to_variables(weights, variables);
  for (auto variable = weighted.begin(); const nb::handle pair : weights.values()) {
    cnf->weights[positive(*variable)] = to_number(nb::object(pair[0]));
    cnf->weights[negative(*variable++)] = to_number(nb::object(pair[1]));
  }
  if (!shown.is_none()) {
    cnf->hidden.flip();
    for (const Variable variable : to_variables(shown, variables)) cnf->hidden[variable] = false;
  }
  for (const Variable variable : to_variables(kept, variables)) cnf->kept[variable] = true;
  run_interruptibly([&] { return simplify(*cnf), true; });
  return cnf;
}

const Reconstruction& reconstruction_of(const Cnf& cnf) {
  if (!cnf.reconstruction) throw nb::value_error("nothing was recorded");
  return *cnf.reconstruction;
}

nb::bytes representatives(const Cnf& cnf) {
  std::vector<std::int32_t> numbers{0};
  for (Variable variable = 0; variable < cnf.variables; variable++) {
    Literal literal = reconstruction_of(cnf).representative(positive(variable));
    if (literal >= Reconstruction::kTrue) literal = positive(cnf.variables) + is_negative(literal);
    numbers.push_back(literal >= Reconstruction::kUnknown ? 0 : to_dimacs(literal));
  }
  return from_literals(numbers);
}

// Clauses from outside must keep to the variables that are left.
std::vector<Clause> to_live_clauses(const Cnf& cnf, const nb::bytes& packed) {
  const PackedClauses clauses = to_clauses(packed, cnf.variables);
  for (const std::int32_t literal : clauses)
    if (literal && cnf.removed[std::abs(literal) - 1]) throw nb::value_error("a variable is gone");
  return run_interruptibly([&] { return unpack(clauses); });
}

nb::tuple split(const Cnf& cnf, const nb::bytes& packed, bool lists_free) {
  std::vector<Clause> links = to_live_clauses(cnf, packed);
  std::erase(links, Clause());
  const Components found =
      run_interruptibly([&] { return split_into_components(cnf, links, lists_free); });
  auto parts = empty<nb::list>();
  auto numberings = empty<nb::list>();
  for (const Problem& problem : found.parts) parts.append(from_problem(problem));
  for (const auto& numbering : found.numberings) numberings.append(from_literals(numbering));
  return nb::make_tuple(found.doublings, from_numbers(found.factors), parts, numberings);
}

// Runs one pass and simplifies after it. Returns the seconds of work that the pass spent.
template <class Pass>
double apply(Cnf& cnf, Control& control, double seconds, Pass pass) {
  return budgeted(control, seconds,
                  [&](Budget& budget) {
                    if (!cnf.unsatisfiable) pass(budget);
                    simplify(cnf);
                    return true;
                  })
      .second;
}

void bind_cnf(nb::module_& module) {
  using namespace preprocess;
  nb::class_<Cnf>(module, "Cnf")
      .def(nb::new_(&simplified), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(),
           nb::arg(), nb::arg())
      .def_ro("unsatisfiable", &Cnf::unsatisfiable)
      .def_prop_ro("size",
                   [](const Cnf& cnf) {
                     const std::vector<Variable> used = cnf.used_variables();
                     const auto is_hidden = [&](Variable each) -> bool { return cnf.hidden[each]; };
                     return nb::make_tuple(used.size(), std::ranges::count_if(used, is_hidden),
                                           cnf.literal_count());
                   })
      .def("stack", [](const Cnf& cnf) { return from_literals(reconstruction_of(cnf).stack); })
      .def("representatives", representatives)
      .def("split", split)
      .def("add_clauses",
           [](Cnf& cnf, const nb::bytes& packed) {
             std::ranges::move(to_live_clauses(cnf, packed), std::back_inserter(cnf.clauses));
             run_interruptibly([&] { return cnf.normalise(), simplify(cnf), true; });
           })
      .def("find_backbone",
           [](Cnf& cnf, Control& control, double seconds, std::uint64_t conflicts) {
             return apply(cnf, control, seconds, [&](Budget& budget) {
               find_backbone_and_equivalences(cnf, conflicts, budget);
             });
           })
      .def("vivify",
           [](Cnf& cnf, Control& control, double seconds, std::size_t shortest_dropped,
              std::uint64_t seed) {
             return apply(cnf, control, seconds,
                          [&](Budget& budget) { vivify(cnf, shortest_dropped, seed, budget); });
           })
      .def("eliminate",
           [](Cnf& cnf, Control& control, double seconds, std::uint64_t conflicts,
              std::size_t growth, std::size_t hidden_growth, std::size_t longest,
              std::size_t longest_hidden) {
             const EliminationLimits limits{growth, hidden_growth, longest, longest_hidden,
                                            conflicts};
             return apply(cnf, control, seconds,
                          [&](Budget& budget) { eliminate_variables(cnf, limits, budget); });
           })
      .def("add_variables",
           [](Cnf& cnf, Control& control, double seconds, std::size_t least_saving) {
             return apply(cnf, control, seconds,
                          [&](Budget& budget) { add_variables(cnf, least_saving, budget); });
           })
      .def("reveal",
           [](Cnf& cnf, Control& control, double seconds, std::uint64_t conflicts) {
             return apply(cnf, control, seconds, [&](Budget& budget) {
               reveal_defined_variables(cnf, conflicts, budget);
             });
           })
      .def("remove_blocked", [](Cnf& cnf, Control& control, double seconds) {
        return apply(cnf, control, seconds,
                     [&](Budget& budget) { remove_blocked_clauses(cnf, budget); });
      });
}

void bind_netlist(nb::module_& module) {
  const auto how_many = [](Origin origin) {
    return [origin](const Netlist& netlist) { return std::ranges::count(netlist.origins, origin); };
  };
  nb::class_<Netlist>(module, "Netlist")
      .def_prop_ro("gates", how_many(Origin::gate))
      .def_prop_ro("least_values", how_many(Origin::least_value))
      .def_prop_ro("quantified", how_many(Origin::quantified))
      .def_prop_ro("inputs",
                   [](const Netlist& netlist) {
                     std::vector<Variable> numbers;
                     for (Variable variable = 0; variable < netlist.origins.size(); variable++)
                       if (netlist.origins[variable] == Origin::input)
                         numbers.push_back(variable + 1);
                     return numbers;
                   })
      .def("gate_stack", [](const Netlist& netlist, Variable shown) {
        return from_literals(netlist.gate_stack(shown));
      });
  // The search is a string, because an enum would cost an import at start-up.
  module.def("find_netlist", [](nb::handle source, nb::handle pinned, nb::handle name,
                                Control& control, double seconds) {
    const Problem problem = to_problem(source);
    const std::vector<Variable> inputs = to_variables(pinned, problem.variables);
    const GateSearch search = spells(name, "trusting")   ? GateSearch::trusting
                              : spells(name, "thorough") ? GateSearch::thorough
                              : spells(name, "cautious") ? GateSearch::cautious
                                                         : GateSearch::none;
    return budgeted(control, seconds,
                    [&](Budget& budget) { return find_netlist(problem, inputs, search, budget); });
  });
}

std::map<std::size_t, std::size_t> clause_lengths(int variables, const nb::bytes& packed) {
  std::map<std::size_t, std::size_t> counts;
  for_each_clause(to_clauses(packed, variables),
                  [&](PackedClauses each) { counts[each.size()]++; });
  return counts;
}

nb::bytes negated(int variables, const nb::bytes& packed) {
  const PackedClauses given = to_clauses(packed, variables);
  std::vector<std::int32_t> literals(given.size());
  std::ranges::transform(given, literals.begin(), std::negate());
  return from_literals(literals);
}

std::optional<bool> is_satisfiable(nb::handle source, Control& control, double seconds) {
  const Problem problem = to_problem(source);
  const auto [verdict, work] = budgeted(control, seconds, [&](Budget& budget) {
    sat::Solver solver(problem.variables);
    for (const Clause& clause : unpack(problem.clauses)) solver.add_clause(clause);
    std::vector<Variable> everything(problem.variables);
    std::iota(everything.begin(), everything.end(), 0);
    return solver.solve(everything, budget);
  });
  if (verdict == sat::Verdict::unknown) return std::nullopt;
  return verdict == sat::Verdict::satisfiable;
}

nb::tuple with_hidden_additions(nb::handle source, std::size_t least_saving, Control& control,
                                double seconds) {
  Problem problem = to_problem(source);
  budgeted(control, seconds, [&](Budget& budget) {
    Cnf cnf(problem.variables, unpack(problem.clauses));
    preprocess::add_variables(cnf, least_saving, budget);
    problem.hidden += cnf.variables - problem.variables;
    problem.variables = cnf.variables;
    if (!problem.weights.empty()) problem.weights.resize(cnf.variables, {1, 1});
    problem.clauses.clear();
    for (const Clause& clause : cnf.clauses) {
      std::ranges::transform(clause, std::back_inserter(problem.clauses), to_dimacs);
      problem.clauses.push_back(0);
    }
    return true;
  });
  return from_problem(problem);
}

const Submodule submodule("reduce", [](nb::module_& module) {
  bind_cnf(module);
  bind_netlist(module);
  module.def("clause_lengths", clause_lengths);
  module.def("with_hidden_additions", with_hidden_additions);
  module.def("negated", negated);
  module.def("is_satisfiable", is_satisfiable);
});

}  // namespace
}  // namespace ienerve::bindings
