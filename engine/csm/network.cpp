#include "engine/csm/network.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lockstep::csm {

std::string Automaton::state_name(std::uint32_t state) const {
  const Family& family = *std::partition_point(families.begin(), families.end(),
                                               [&](const Family& f) { return f.first + f.size <= state; });
  if (family.arity == 0) return family.name;
  const std::int64_t* const indices = &family.indices[std::size_t{state - family.first} * family.arity];
  return fmt::format("{}[{}]", family.name, fmt::join(indices, indices + family.arity, ","));
}

}  // namespace lockstep::csm
