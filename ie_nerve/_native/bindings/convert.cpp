#include "bindings/convert.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>
#include <cstring>

namespace ienerve::bindings {

static_assert(std::endian::native == std::endian::little, "limbs are copied as little-endian");

// Conversions hold the GIL, and near a memory limit a million of them take seconds. So now and then
// they let other threads run, and let Python raise.
static void count_conversion() {
  static unsigned conversions = 0;
  if (++conversions % 4096 == 0 && has_python_raised()) throw nb::python_error();
}

Integer to_integer(nb::handle number) {
  count_conversion();
  if (std::int64_t small; nb::try_cast(number, small)) return small;
  std::vector<Limb> limbs(nb::cast<std::size_t>(number.attr("bit_length")()) / 64 + 1);
  const auto bytes =
      nb::cast<nb::bytes>(number.attr("__abs__")().attr("to_bytes")(8 * limbs.size(), "little"));
  std::memcpy(limbs.data(), bytes.data(), bytes.size());
  return {limbs, number < nb::int_(0)};
}

nb::object from_integer(const Integer& number) {
  count_conversion();
  const auto limbs = number.magnitude();
  const nb::object magnitude =
      limbs.size() <= 1
          ? nb::int_(limbs.empty() ? 0 : limbs[0])
          : nb::handle(reinterpret_cast<PyObject*>(&PyLong_Type))
                .attr("from_bytes")(nb::bytes(limbs.data(), limbs.size_bytes()), "little");
  return number.is_negative() ? -magnitude : magnitude;
}

Number to_number(nb::handle number) {
  return PyLong_Check(number.ptr()) ? to_integer(number) : nb::cast<const Number&>(number);
}

nb::object from_number(const Number& number) {
  return number.is_integer() ? from_integer(number.real()) : nb::cast(Number(number));
}

// Long numbers often repeat, and then share one object.
nb::list from_numbers(std::span<const Number> numbers) {
  auto list = empty<nb::list>();
  nb::object last;
  for (std::size_t index = 0; index < numbers.size(); index++) {
    if (!index || numbers[index] != numbers[index - 1]) last = from_number(numbers[index]);
    list.append(last);
  }
  return list;
}

nb::list from_polynomial(const Polynomial& polynomial) {
  auto list = empty<nb::list>();
  for (std::size_t power = 0; power < polynomial.lowest; power++) list.append(nb::int_(0));
  list.extend(from_numbers(polynomial.coefficients));
  return list;
}

std::vector<std::pair<Number, Number>> to_weights(nb::handle pairs, std::size_t variables) {
  std::vector<std::pair<Number, Number>> weights;
  if (pairs.is_none()) return weights;
  for (const nb::handle pair : pairs)
    weights.emplace_back(to_number(nb::object(pair[0])), to_number(nb::object(pair[1])));
  if (!weights.empty() && weights.size() != variables)
    throw nb::value_error("the weights do not match the variables");
  return weights;
}

Clause to_literals(nb::handle numbers, std::int64_t variables) {
  Clause literals;
  for (const nb::handle each : numbers) {
    const std::int64_t number = nb::cast<std::int32_t>(each);
    if (!number || std::abs(number) > variables) throw nb::value_error("no such variable");
    literals.push_back(from_dimacs(number));
  }
  return literals;
}

std::vector<Variable> to_variables(nb::handle numbers, std::int64_t variables) {
  std::vector<Variable> named = to_literals(numbers, variables);
  for (Variable& each : named) each = variable_of(each);
  return named;
}

PackedClauses to_clauses(const nb::bytes& packed, int variables) {
  const PackedClauses clauses(static_cast<const std::int32_t*>(packed.data()), packed.size() / 4);
  if (variables < 0 || variables >= 1 << 30) throw nb::value_error("too many variables");
  if (packed.size() % 4 || (!clauses.empty() && clauses.back()))
    throw nb::value_error("the last clause is not closed");
  bool outside = false;
  for (const std::int32_t literal : clauses) outside |= literal > variables || literal < -variables;
  if (outside) throw nb::value_error("a literal is outside the declared variables");
  return clauses;
}

nb::bytes from_literals(std::span<const std::int32_t> literals) {
  return nb::bytes(literals.data(), literals.size_bytes());
}

Problem to_problem(nb::handle source) {
  Problem problem;
  problem.variables = nb::cast<int>(source.attr("variables"));
  problem.hidden = nb::cast<int>(source.attr("hidden"));
  if (problem.hidden < 0 || problem.hidden > problem.variables)
    throw nb::value_error("more hidden variables than variables");

  const auto packed = nb::cast<nb::bytes>(source.attr("clauses").attr("packed"));
  const PackedClauses clauses = to_clauses(packed, problem.variables);
  std::vector<const std::int32_t*> last_clause(problem.variables + 1);
  for_each_clause(clauses, [&](PackedClauses clause) {
    if (clause.empty()) throw nb::value_error("a clause is empty");
    for (const std::int32_t literal : clause)
      if (std::exchange(last_clause[std::abs(literal)], clause.data()) == clause.data())
        throw nb::value_error("a clause names a variable twice");
  });
  problem.clauses.assign(clauses.begin(), clauses.end());
  problem.weights = to_weights(nb::object(source.attr("weights")), problem.variables);
  return problem;
}

nb::tuple from_problem(const Problem& problem) {
  auto weights = empty<nb::list>();
  for (const auto& [when_true, when_false] : problem.weights)
    weights.append(nb::make_tuple(from_number(when_true), from_number(when_false)));
  return nb::make_tuple(problem.variables, from_literals(problem.clauses),
                        std::ranges::count(problem.clauses, 0), nb::tuple(weights), problem.hidden);
}

}  // namespace ienerve::bindings
