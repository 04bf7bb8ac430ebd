#include "frontend/csm/names.hpp"

#include <fmt/core.h>

#include "frontend/source/nearest.hpp"

namespace lockstep::csm {
namespace {

std::optional<std::uint32_t> member_of_rectangle(const Family& family, Indices indices) {
  const Indices low = family.first_indices();
  const Indices high = family.last_indices();
  std::int64_t member = 0;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    if (indices[i] < low[i] || indices[i] > high[i]) return std::nullopt;
    member = member * (high[i] - low[i] + 1) + (indices[i] - low[i]);
  }
  return static_cast<std::uint32_t>(member);
}

std::optional<std::uint32_t> member_by_search(const Family& family, Indices indices) {
  std::uint32_t low = 0;
  for (std::uint32_t high = family.size; low < high;) {
    const std::uint32_t middle = low + (high - low) / 2;
    const Indices there = Indices(family.indices).subspan(std::size_t{middle} * family.arity, family.arity);
    const auto [mine, theirs] = std::mismatch(indices.begin(), indices.end(), there.begin());
    if (mine == indices.end()) return middle;
    if (*mine < *theirs) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return std::nullopt;
}

bool named_before(const StateTable::Part& a, const StateTable::Part& b) { return a.name < b.name; }

}  // namespace

std::string no_such_member(std::string_view name, Indices wanted, Indices first, Indices last) {
  const std::string low = quote(indexed_name(name, first));
  const std::string high = quote(indexed_name(name, last));
  const bool same_shape = wanted.size() == first.size() || wanted.size() == last.size();
  return fmt::format("{}: there is no {}, only {}",
                     same_shape ? "index out of range" : "wrong number of indices",
                     quote(indexed_name(name, wanted)), low == high ? low : low + " to " + high);
}

std::string no_members(std::string_view name, Indices wanted) {
  return fmt::format("index out of range: there is no {}, and no other {} at this point",
                     quote(indexed_name(name, wanted)), quote(name));
}

void StateTable::add(const Head& head, std::span<const Family> families) {
  const Part part{head.value, static_cast<std::uint32_t>(families.size() - 1)};
  parts_.insert(std::upper_bound(parts_.begin(), parts_.end(), part, named_before), part);
}

std::span<const StateTable::Part> StateTable::parts(const Expr& name) const {
  const auto [begin, end] = std::equal_range(parts_.begin(), parts_.end(), Part{name.value, 0}, named_before);
  return {begin, end};
}

std::optional<std::uint32_t> StateTable::find(const Expr& name, Indices indices,
                                              std::span<const Family> families) const {
  for (const Part& part : parts(name)) {
    const Family& family = families[part.family];
    if (family.arity != indices.size()) continue;
    const auto member =
        family.rectangular ? member_of_rectangle(family, indices) : member_by_search(family, indices);
    if (member) return family.first + *member;
  }
  return std::nullopt;
}

std::string StateTable::missing(const Expr& name, Indices indices, const Automaton& automaton) const {
  const std::vector<Family>& families = automaton.families;
  const std::span<const Part> named = parts(name);
  if (named.empty()) {
    NearestName nearest(name.name);
    for (const Family& family : families) nearest.consider(family.name);
    return fmt::format("{} has no state {}{}", quote(automaton.name), quote(name.name), nearest.hint());
  }
  return no_such_member(name.name, indices, families[named.front().family].first_indices(),
                        families[named.back().family].last_indices());
}

}  // namespace lockstep::csm
