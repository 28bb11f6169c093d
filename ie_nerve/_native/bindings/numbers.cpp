#include <cmath>
#include <memory>

#include "bindings/convert.hpp"
#include "bindings/module.hpp"
#include "common/decimal.hpp"

namespace ienerve::bindings {
namespace {

using namespace nb::literals;

// Binds an operator whose other operand is an int or a Number.
template <class Operation>
auto with_operand(Operation operation) {
  return [operation](const Number& self, nb::handle other) -> nb::object {
    if (PyLong_Check(other.ptr())) return operation(self, Number(to_integer(other)));
    if (nb::isinstance<Number>(other)) return operation(self, nb::cast<const Number&>(other));
    return nb::borrow(Py_NotImplemented);
  };
}

// Numbers that are equal hash alike, and like an int that they equal, unless that would be huge.
Py_hash_t hash_of(const Number& number) {
  // A ball with a radius equals no other, and many that share a midpoint would collide.
  if (number.radius() > 0) return Py_hash_t(reinterpret_cast<std::uintptr_t>(&number) >> 4);
  Integer real = number.real();
  const std::int64_t exponent = std::min<std::int64_t>(number.exponent(), 1 << 16);
  exponent > 0 ? void(real <<= exponent) : void(real.drop_bits(-exponent));
  return nb::hash(from_integer(real));
}

nb::object multiply_all(nb::handle factors, std::uint32_t precision) {
  std::vector<Number> level;
  std::size_t limbs = 0;
  for (const nb::handle each : factors) limbs += level.emplace_back(to_number(each)).limbs();
  const auto multiply = [&] { return product_of(std::move(level), precision); };
  // To win the GIL back from another thread takes longer than a short product.
  return from_number(limbs < 2048 ? multiply() : run_interruptibly(multiply));
}

nb::list multiply_polynomials(nb::handle lists, std::uint32_t precision) {
  std::vector<Polynomial> factors;
  for (const nb::handle list : lists) {
    Polynomial& own = factors.emplace_back();
    for (const nb::handle each : list) {
      Number coefficient = to_number(each);
      if (coefficient.is_zero() && own.coefficients.empty())
        own.lowest++;
      else
        own.coefficients.push_back(std::move(coefficient));
    }
  }
  std::vector<const Polynomial*> all;
  for (const Polynomial& each : factors) all.push_back(&each);
  return from_polynomial(run_interruptibly([&] { return product_of(all, precision); }));
}

nb::object decimal_ratio(double number) {
  constexpr int kMostPlaces = 38;  // So many fit two limbs.
  if (!(std::abs(number) < 1e15)) return nb::none();
  const std::unique_ptr<char, void (*)(void*)> text(
      PyOS_double_to_string(std::abs(number), 'r', 0, 0, nullptr), PyMem_Free);
  if (!text) throw nb::python_error();
  std::int64_t numerator = 0, places = 0;
  bool is_after_point = false;
  const char* next = text.get();
  for (; *next && *next != 'e'; is_after_point |= *next++ == '.')
    if (*next != '.') numerator = 10 * numerator + (*next - '0'), places += is_after_point;
  if (*next) places -= std::atoi(next + 1);
  if (places > kMostPlaces) return nb::none();
  DoubleLimb power = 1;
  while (places--) power *= 10;
  const Limb limbs[] = {Limb(power), Limb(power >> 64)};
  return nb::make_tuple(number < 0 ? -numerator : numerator, from_integer({limbs, false}));
}

const Submodule submodule("numbers", [](nb::module_& module) {
  using Operand = const Number&;
  const auto add =
      with_operand([](Operand self, Operand other) { return from_number(self + other); });
  const auto multiply =
      with_operand([](Operand self, Operand other) { return from_number(self * other); });
  nb::class_<Number>(module, "Number")
      .def_prop_ro("real", [](Operand self) { return from_integer(self.real()); })
      .def_prop_ro("imag", [](Operand self) { return from_integer(self.imaginary()); })
      .def_prop_ro("exponent", &Number::exponent)
      .def_prop_ro("radius", &Number::radius)
      .def_prop_ro("precision", &Number::precision)
      .def("__add__", add)
      .def("__radd__", add)
      .def("__mul__", multiply)
      .def("__rmul__", multiply)
      .def("__sub__",
           with_operand([](Operand self, Operand other) { return from_number(self - other); }))
      .def("__rsub__",
           with_operand([](Operand self, Operand other) { return from_number(other - self); }))
      .def("__eq__", with_operand([](Operand self, Operand other) -> nb::object {
             return nb::bool_(self.radius() == 0 && (self - other).is_zero());
           }),
           nb::arg().none())
      .def("__hash__", hash_of)
      .def("__neg__", [](Operand self) { return from_number(Number() - self); })
      .def("__lshift__", [](Number self, std::uint32_t bits) { return from_number(self <<= bits); })
      .def("__repr__", [](Operand self) {
        return nb::str("Number({}, {}, {}, {}, {})")
            .format(from_integer(self.real()), from_integer(self.imaginary()), self.exponent(),
                    self.radius(), self.precision());
      });
  nb::class_<DecimalRounding>(module, "DecimalRounding")
      .def(nb::init<std::uint32_t, std::uint32_t>())
      .def("texts",
           [](DecimalRounding& self, nb::handle factor, nb::handle values) {
             const Number scale = to_number(factor);
             auto texts = empty<nb::list>();
             for (const nb::handle each : values) {
               const std::optional<std::string> text = self.text(to_number(each) *= scale);
               texts.append(text ? nb::object(nb::str(text->c_str())) : nb::none());
             }
             return texts;
           })
      .def("proven", [](DecimalRounding& self, nb::handle ball, bool imaginary) -> nb::object {
        const std::optional<Digits> found = self.proven(to_number(ball), imaginary);
        if (!found) return nb::none();
        return nb::make_tuple(from_integer(found->mantissa), found->place, found->may_be_exact);
      });
  module.def("power_of_ten", [](std::int64_t exponent, std::uint32_t precision) {
    return from_number(power_of_ten(exponent, precision));
  });
  module.def("product_of", multiply_all, "factors"_a, "precision"_a = 0);
  module.def("product_of_polynomials", multiply_polynomials);
  module.def("decimal_ratio", decimal_ratio);
  module.def("gaussian", [](nb::handle real, nb::handle imaginary) {
    return from_number({to_integer(real), to_integer(imaginary)});
  });
  module.def(
      "ball",
      [](nb::handle midpoint, std::uint32_t precision, std::int64_t exponent, double radius) {
        const Number exact = to_number(midpoint);
        if (precision < 64 || exact.precision() || !(radius >= 0 && radius <= 0x1p60))
          throw nb::value_error("a ball needs an exact midpoint, 64 bits or more, and a radius");
        return from_number({exact.real(), exact.imaginary(), exponent, radius, precision});
      },
      "midpoint"_a, "precision"_a, "exponent"_a = 0, "radius"_a = 0.0);
});

}  // namespace
}  // namespace ienerve::bindings
