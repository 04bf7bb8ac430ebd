#include "engine/symbolic/bdd/operations.hpp"

#include <bit>

namespace lockstep::bdd {

void Operations::reset_cache(std::size_t entries) {
  if (entries != cache_.size()) Vector<Entry>(cache_.get_allocator()).swap(cache_);
  halt_.require_room((entries - cache_.size()) * sizeof(Entry));
  cache_.assign(entries, {});
  shift_ = 64 - std::countr_zero(entries);
}

void Operations::keep(const Vector<bool>& live) {
  for (Entry& entry : cache_) {
    if (!live[entry.f / 2] || !live[entry.g / 2] || !live[entry.result / 2] ||
        (entry.h < kBoth && !live[entry.h / 2]))
      entry = {};
  }
}

Edge Operations::both(Edge f, Edge g) {
  if (f > g) std::swap(f, g);
  if (f == kZero || f == (g ^ 1)) return kZero;
  if (f == kOne || f == g) return g;
  Entry& entry = entry_for(f, g, kBoth);
  if (entry.is(f, g, kBoth)) return entry.result;
  count_work();

  const std::uint32_t top = std::min(nodes_.level(f), nodes_.level(g));
  const Cofactors a = cofactors(f, top);
  const Cofactors b = cofactors(g, top);
  const Edge low = both(a.low, b.low);
  const Edge high = both(a.high, b.high);
  const bool is_f = f == g || (low == a.low && high == a.high);
  const bool is_g = low == b.low && high == b.high;
  entry = {f, g, kBoth, is_f ? f : is_g ? g : nodes_.make(nodes_.variable_at(top), low, high)};
  return entry.result;
}

Edge Operations::differ(Edge f, Edge g) {
  const Edge negated = (f ^ g) & 1;
  std::tie(f, g) = std::minmax({f & ~1U, g & ~1U});
  if (f == kZero || f == g) return f ^ g ^ negated;
  Entry& entry = entry_for(f, g, kDiffer);
  if (entry.is(f, g, kDiffer)) return entry.result ^ negated;
  count_work();

  const std::uint32_t top = std::min(nodes_.level(f), nodes_.level(g));
  const Cofactors a = cofactors(f, top);
  const Cofactors b = cofactors(g, top);
  const Edge low = differ(a.low, b.low);
  entry = {f, g, kDiffer, nodes_.make(nodes_.variable_at(top), low, differ(a.high, b.high))};
  return entry.result ^ negated;
}

Edge Operations::both_exist(Edge f, Edge g, Edge cube) {
  if (f > g) std::swap(f, g);
  if (f == kZero || f == (g ^ 1)) return kZero;
  if (g == kOne) return kOne;
  if (f == g) f = kOne;
  const std::uint32_t top = std::min(nodes_.level(f), nodes_.level(g));
  while (nodes_.level(cube) < top) cube = nodes_.high(cube);
  if (cube == kOne) return both(f, g);
  Entry& entry = entry_for(f, g, cube);
  if (entry.is(f, g, cube)) return entry.result;
  count_work();

  const Cofactors a = cofactors(f, top);
  const Cofactors b = cofactors(g, top);
  Edge result = both_exist(a.low, b.low, cube);
  if (nodes_.level(cube) != top) {
    result = nodes_.make(nodes_.variable_at(top), result, both_exist(a.high, b.high, cube));
  } else if (result != kOne && result != a.high && result != b.high) {
    result = either(result, both_exist(a.high, b.high, cube));
  }
  entry = {f, g, cube, result};
  return result;
}

// Coudert and Madre's operator: where only one branch matters, it stands for both.
Edge Operations::restricted(Edge f, Edge care) {
  if (care <= kOne || f <= kOne) return f;
  if (f == care || f == (care ^ 1)) return f == care ? kOne : kZero;
  const Edge negated = f & 1;
  f ^= negated;
  Entry& entry = entry_for(f, care, kRestrict);
  if (entry.is(f, care, kRestrict)) return entry.result ^ negated;
  count_work();

  const std::uint32_t top = std::min(nodes_.level(f), nodes_.level(care));
  const Cofactors a = cofactors(f, top);
  const Cofactors b = cofactors(care, top);
  Edge result = 0;
  if (a.low == a.high) {
    result = restricted(f, either(b.low, b.high));
  } else if (b.low == kZero || b.high == kZero) {
    result = b.low == kZero ? restricted(a.high, b.high) : restricted(a.low, b.low);
  } else {
    const Edge low = restricted(a.low, b.low);
    result = nodes_.make(nodes_.variable_at(top), low, restricted(a.high, b.high));
  }
  entry = {f, care, kRestrict, result};
  return result ^ negated;
}

// Partners are neighbours, so the order of the variables that occur stays as it is.
Edge Operations::renamed(Edge f) {
  if (f <= kOne) return f;
  const Edge negated = f & 1;
  f ^= negated;
  Entry& entry = entry_for(f, kZero, kRename);
  if (entry.is(f, kZero, kRename)) return entry.result ^ negated;
  count_work();

  const Node node = nodes_[f];
  const Edge low = renamed(node.low);
  entry = {f, kZero, kRename, nodes_.make(partners_[node.variable], low, renamed(node.high))};
  return entry.result ^ negated;
}

bool Operations::meet(Edge f, Edge g) {
  if (f > g) std::swap(f, g);
  if (f == kZero || f == (g ^ 1)) return false;
  if (f == kOne || f == g) return true;
  Entry& entry = entry_for(f, g, kMeet);
  if (entry.is(f, g, kMeet)) return entry.result == kOne;
  count_work();

  const std::uint32_t top = std::min(nodes_.level(f), nodes_.level(g));
  const Cofactors a = cofactors(f, top);
  const Cofactors b = cofactors(g, top);
  entry = {f, g, kMeet, meet(a.low, b.low) || meet(a.high, b.high) ? kOne : kZero};
  return entry.result == kOne;
}

}  // namespace lockstep::bdd
