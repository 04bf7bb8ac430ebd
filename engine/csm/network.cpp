#include "engine/csm/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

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

// The members of a family are in the order of their indices.
std::optional<std::uint32_t> Automaton::state_named(std::string_view text) const {
  const std::string_view stem = text.substr(0, text.find('['));
  const char* const end = text.data() + text.size();
  std::vector<std::int64_t> indices;
  for (const char* at = text.data() + stem.size(); end - at > 1;)
    at = std::from_chars(at + 1, end, indices.emplace_back()).ptr;

  for (const Family& family : families) {
    if (family.name != stem || family.arity != indices.size() || family.size == 0) continue;
    std::uint32_t low = 0;
    for (std::uint32_t high = family.size; high - low > 1;) {
      const std::uint32_t middle = low + (high - low) / 2;
      (indices < indices_of_member(family, middle) ? high : low) = middle;
    }
    if (state_name(family.first + low) == text) return family.first + low;
  }
  return std::nullopt;
}

}  // namespace lockstep::csm
