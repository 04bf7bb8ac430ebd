#include "engine/csm/network.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace lockstep::csm {
namespace {

std::vector<std::int64_t> indices_of_member(const Family& family, std::int64_t member) {
  if (!family.rectangular) {
    const auto first = family.indices.begin() + member * family.arity;
    return {first, first + family.arity};
  }
  std::vector<std::int64_t> indices(family.arity);
  for (std::size_t i = indices.size(); i-- > 0;) {
    const std::int64_t values = family.last_indices()[i] - family.first_indices()[i] + 1;
    indices[i] = family.first_indices()[i] + member % values;
    member /= values;
  }
  return indices;
}

}  // namespace

std::string Automaton::state_name(std::uint32_t state) const {
  const Family& family = *std::partition_point(families.begin(), families.end(),
                                               [&](const Family& f) { return f.first + f.size <= state; });
  if (family.arity == 0) return family.name;
  return fmt::format("{}[{}]", family.name, fmt::join(indices_of_member(family, state - family.first), ","));
}

}  // namespace lockstep::csm
