// The constraints that say which infinite paths count.
#pragma once

#include <type_traits>
#include <vector>

namespace lockstep {

// A `Condition` is a formula, a literal or a set of states.
template <class Condition>
struct FairnessConstraints {
  // If `request` is true infinitely often, so is `response`.
  struct Pair {
    Condition request;
    Condition response;

    auto operator<=>(const Pair&) const = default;
  };

  std::vector<Condition> justice = {};  // each is true infinitely often
  std::vector<Pair> compassion = {};

  auto operator<=>(const FairnessConstraints&) const = default;

  [[nodiscard]] bool empty() const { return justice.empty() && compassion.empty(); }

  [[nodiscard]] std::vector<Condition> conditions() const {
    std::vector<Condition> all = justice;
    for (const Pair& pair : compassion) all.insert(all.end(), {pair.request, pair.response});
    return all;
  }

  // The same constraints, with what `change` makes of each condition.
  template <class Change>
  [[nodiscard]] auto map(Change change) const {
    FairnessConstraints<std::decay_t<std::invoke_result_t<Change, const Condition&>>> changed;
    for (const Condition& condition : justice) changed.justice.push_back(change(condition));
    for (const Pair& pair : compassion)
      changed.compassion.push_back({change(pair.request), change(pair.response)});
    return changed;
  }
};

}  // namespace lockstep
