#include "bindings/convert.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>
#include <cstring>

namespace ienerve::bindings {

static_assert(std::endian::native == std::endian::little, "limbs are copied as little-endian");

Integer to_integer(nb::handle number) {
  if (std::int64_t small; nb::try_cast(number, small)) return small;
  std::vector<Limb> limbs(nb::cast<std::size_t>(number.attr("bit_length")()) / 64 + 1);
  const auto bytes =
      nb::cast<nb::bytes>(number.attr("__abs__")().attr("to_bytes")(8 * limbs.size(), "little"));
  std::memcpy(limbs.data(), bytes.data(), bytes.size());
  return {limbs, number < nb::int_(0)};
}

nb::object from_integer(const Integer& number) {
  const auto limbs = number.magnitude();
  const nb::object magnitude =
      limbs.size() <= 1
          ? nb::int_(limbs.empty() ? 0 : limbs[0])
          : nb::handle(reinterpret_cast<PyObject*>(&PyLong_Type))
                .attr("from_bytes")(nb::bytes(limbs.data(), limbs.size_bytes()), "little");
  return number.is_negative() ? -magnitude : magnitude;
}

Number to_number(nb::handle number) {
  if (PyLong_Check(number.ptr())) return to_integer(number);
  const auto part = [&](const char* name) { return to_integer(nb::object(number.attr(name))); };
  if (!nb::hasattr(number, "radius")) return {part("real"), part("imag")};
  const auto precision = nb::cast<std::uint32_t>(number.attr("precision"));
  if (precision < 64) throw nb::value_error("a ball needs a precision of at least 64 bits");
  return {part("real"), part("imag"), nb::cast<std::int64_t>(number.attr("exponent")),
          double(nb::cast<std::uint64_t>(number.attr("radius"))) * (1 + 0x1p-52), precision};
}

nb::object from_number(const Number& number) {
  const nb::object real = from_integer(number.real());
  if (number.is_integer()) return real;
  const nb::module_ numbers = nb::module_::import_("ie_nerve.counting.numbers");
  const nb::object imaginary = from_integer(number.imaginary());
  if (!number.precision()) return numbers.attr("Gaussian")(real, imaginary);
  return numbers.attr("Ball")(real, imaginary, number.exponent(),
                              std::uint64_t(std::ceil(number.radius())), number.precision());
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

  if (const nb::object weights = source.attr("weights"); !weights.is_none()) {
    for (const nb::handle pair : weights)
      problem.weights.emplace_back(to_number(nb::object(pair[0])), to_number(nb::object(pair[1])));
    if (problem.weights.size() != std::size_t(problem.variables))
      throw nb::value_error("the weights do not match the variables");
  }
  return problem;
}

}  // namespace ienerve::bindings
