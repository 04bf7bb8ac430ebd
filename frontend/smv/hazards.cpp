#include "frontend/smv/hazards.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace lockstep::smv {

Hazard Hazards::append(Node added) {
  if (added.when == kFalse) return Hazard::none;
  nodes_.push_back(added);
  return Hazard{static_cast<std::uint32_t>(nodes_.size() - 1)};
}

Hazard Hazards::leaf(Site site) {
  if (site.when == kFalse) return Hazard::none;
  sites_.push_back(std::move(site));
  return append({.when = sites_.back().when, .site = static_cast<std::uint32_t>(sites_.size() - 1)});
}

Hazard Hazards::guarded(Literal guard, Hazard inner) {
  if (guard == kTrue) return inner;
  return append({.when = logic_.both(guard, when(inner)), .guard = guard, .left = inner});
}

Hazard Hazards::join(Hazard a, Hazard b) {
  if (a == Hazard::none || a == b) return b;
  if (b == Hazard::none) return a;
  return append({.when = logic_.either(when(a), when(b)), .left = a, .right = b});
}

// A node is made after its children, so going down the numbers meets it after all its parents.
std::vector<Hazards::Site> Hazards::unfold(Hazard root) {
  std::vector<Site> found;
  std::map<Hazard, Literal, std::greater<>> reached{{root, kTrue}};
  while (!reached.empty() && reached.begin()->first != Hazard::none) {
    const auto [hazard, path] = *reached.begin();
    reached.erase(reached.begin());
    const Node& current = node(hazard);
    if (current.left == Hazard::none) {
      found.push_back(sites_[current.site]);
      found.back().when = logic_.both(path, current.when);
      continue;
    }
    const Literal onward = logic_.both(path, current.guard);
    for (const Hazard child : {current.left, current.right}) {
      if (child != Hazard::none) reached[child] = logic_.either(reached[child], onward);
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace lockstep::smv
