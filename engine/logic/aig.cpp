#include "engine/logic/aig.hpp"

#include <algorithm>
#include <bit>
#include <queue>
#include <utility>

#include "storage/halt.hpp"
#include "storage/hash.hpp"

namespace lockstep {

Literal Aig::append(Node node) {
  if (nodes_.size() >= (1U << 31) - 1) throw Halted(Limit::capacity, "the model needs over 2^31 gates");
  nodes_.push_back(node);
  return Literal::of_node(nodes() - 1);
}

Literal Aig::add_variable() {
  variables_.push_back(append({kFalse, Literal{variables()}}));
  return variables_.back();
}

std::uint32_t& Aig::slot_of(Literal a, Literal b) {
  const Word key = Word{a.code} << 32 | b.code;
  for (Word at = hash_state(&key, OneWord{});; ++at) {
    std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
    if (slot == 0 || (nodes_[slot].left == a && nodes_[slot].right == b)) return slot;
  }
}

Literal Aig::both(Literal a, Literal b) {
  if (b < a) std::swap(a, b);
  if (a == kFalse || a == !b) return kFalse;
  if (a == kTrue || a == b) return b;
  if (slots_.size() < 2 * nodes_.size()) {
    slots_.assign(std::bit_ceil(3 * nodes_.size()), 0);
    for (std::uint32_t node = 1; node < nodes(); ++node) {
      if (is_gate(node)) slot_of(left(node), right(node)) = node;
    }
  }
  std::uint32_t& slot = slot_of(a, b);
  if (slot == 0) slot = append({a, b}).node();
  return Literal::of_node(slot);
}

Literal Aig::choose(Literal test, Literal then, Literal otherwise) {
  if (then == otherwise) return then;
  if (then == kTrue) return either(test, otherwise);
  if (otherwise == kTrue) return either(!test, then);
  const Literal taken = both(test, then);
  return either(taken, both(!test, otherwise));
}

std::vector<std::uint32_t> Aig::cone(std::span<const Literal> roots) const {
  std::vector<std::uint32_t> found;
  std::priority_queue<std::uint32_t> open;
  for (const Literal root : roots) open.push(root.node());
  while (!open.empty() && open.top() != 0) {
    const std::uint32_t node = open.top();
    open.pop();
    if (!found.empty() && found.back() == node) continue;
    found.push_back(node);
    if (is_gate(node)) {
      open.push(left(node).node());
      open.push(right(node).node());
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace lockstep
