#include "frontend/smv/eval/undefined.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace lockstep::smv {

Undefined UndefinedSites::append(Node added) {
  if (added.when == kFalse) return Undefined::none;
  nodes_.push_back(added);
  return Undefined{static_cast<std::uint32_t>(nodes_.size() - 1)};
}

Undefined UndefinedSites::leaf(Site site) {
  if (site.when == kFalse) return Undefined::none;
  sites_.push_back(std::move(site));
  return append({.when = sites_.back().when, .site = static_cast<std::uint32_t>(sites_.size() - 1)});
}

Undefined UndefinedSites::guarded(Literal guard, Undefined inner) {
  if (guard == kTrue) return inner;
  return append({.when = logic_.both(guard, when(inner)), .guard = guard, .left = inner});
}

Undefined UndefinedSites::join(Undefined a, Undefined b) {
  if (a == Undefined::none || a == b) return b;
  if (b == Undefined::none) return a;
  return append({.when = logic_.either(when(a), when(b)), .left = a, .right = b});
}

// A node is made after its children, so going down the numbers meets it after all its parents.
std::vector<UndefinedSites::Site> UndefinedSites::unfold(Undefined root) {
  std::vector<Site> found;
  std::map<Undefined, Literal, std::greater<>> reached{{root, kTrue}};
  while (!reached.empty() && reached.begin()->first != Undefined::none) {
    const auto [undefined, path] = *reached.begin();
    reached.erase(reached.begin());
    const Node& current = node(undefined);
    if (current.left == Undefined::none) {
      found.push_back(sites_[current.site]);
      found.back().when = logic_.both(path, current.when);
      continue;
    }
    const Literal onward = logic_.both(path, current.guard);
    for (const Undefined child : {current.left, current.right}) {
      if (child != Undefined::none) reached[child] = logic_.either(reached[child], onward);
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace lockstep::smv
