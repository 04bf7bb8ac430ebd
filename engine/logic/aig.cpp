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

void Aig::make_room(std::size_t more, const Halt& halt) {
  const std::size_t count = nodes_.size() + more;
  halt.make_room(nodes_, more);
  if (slots_.size() < 2 * count) halt.require_room(std::bit_ceil(3 * count) * sizeof(std::uint32_t));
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

// Nodes are taken from the highest down: from a heap, and from a bit for each node once the cone has shown
// itself large enough to pay for those.
std::vector<std::uint32_t> Aig::cone(std::span<const Literal> roots) const {
  std::vector<std::uint32_t> found;
  const auto take = [&](std::uint32_t node, const auto& open) {
    found.push_back(node);
    if (!is_gate(node)) return;
    open(left(node).node());
    open(right(node).node());
  };

  std::priority_queue<std::uint32_t> heap;
  for (const Literal root : roots) heap.push(root.node());
  while (!heap.empty() && heap.top() != 0 && found.size() < nodes_.size() / 1024) {
    const std::uint32_t node = heap.top();
    while (!heap.empty() && heap.top() == node) heap.pop();
    take(node, [&](std::uint32_t operand) { heap.push(operand); });
  }

  std::vector<Word> bits(heap.empty() ? 0 : heap.top() / 64 + 1);
  const auto mark = [&](std::uint32_t node) { bits[node / 64] |= Word{node != 0} << node % 64; };
  for (; !heap.empty(); heap.pop()) mark(heap.top());
  for (auto word = static_cast<std::uint32_t>(bits.size()); word-- > 0;) {
    while (bits[word] != 0) {
      const std::uint32_t node = 64 * word + 63 - std::countl_zero(bits[word]);
      bits[word] ^= Word{1} << node % 64;
      take(node, mark);
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

}  // namespace lockstep
