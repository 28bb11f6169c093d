// Python holds a column of assignments as an int, whose bit k belongs to the k-th of them.
#pragma once

#include "bindings/convert.hpp"
#include "circuits/random.hpp"

namespace ienerve::bindings {

inline nb::list from_columns(circuits::Columns& columns) {
  nb::list list;
  for (std::size_t variable = 0; variable < columns.variables; variable++)
    list.append(from_integer(Integer(columns[variable], false)));
  return list;
}

}  // namespace ienerve::bindings
