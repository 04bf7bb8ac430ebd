#include "engine/logic/rewriter.hpp"

#include <utility>

namespace lockstep {

// The slot that has `node`, or the empty one that would take it.
std::size_t Rewriter::Images::place_of(std::uint32_t node) const {
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = node * kGoldenRatio >> 32 & mask;
  while (slots_[place].node != node && slots_[place].node != 0) place = (place + 1) & mask;
  return place;
}

std::optional<Literal> Rewriter::Images::find(std::uint32_t node) const {
  if (node == 0) return kFalse;
  const Slot& slot = slots_[place_of(node)];
  return slot.node == node ? std::optional(slot.image) : std::nullopt;
}

void Rewriter::Images::set(std::uint32_t node, Literal image) {
  if (4 * size_ >= 3 * slots_.size()) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.node != 0) slots_[place_of(slot.node)] = slot;
    }
  }
  Slot& slot = slots_[place_of(node)];
  if (slot.node == 0) ++size_;
  slot = {node, image};
}

Literal Rewriter::image_of_variable(Literal variable) {
  if (default_) return default_(variable);
  return &from_ == &to_ ? variable : to_.add_variable();
}

// A node stays on the stack until all that it needs has an image. The left operand goes first.
Literal Rewriter::operator()(Literal root) {
  std::vector<std::uint32_t> stack;
  const auto image_or_push = [&](Literal literal) -> std::optional<Literal> {
    if (const std::optional<Literal> image = images_.find(literal.node())) return *image ^ literal.negated();
    stack.push_back(literal.node());
    return std::nullopt;
  };
  image_or_push(root);
  while (!stack.empty()) {
    const std::uint32_t node = stack.back();
    if (images_.find(node)) {
      stack.pop_back();
    } else if (from_.is_gate(node)) {
      const std::optional<Literal> right = image_or_push(from_.right(node));
      const std::optional<Literal> left = image_or_push(from_.left(node));
      if (left && right) images_.set(node, to_.both(*left, *right));
    } else if (const auto definition = defined_.find(node); definition != defined_.end()) {
      if (const std::optional<Literal> value = image_or_push(definition->second)) images_.set(node, *value);
    } else {
      images_.set(node, image_of_variable(Literal::of_node(node)));
    }
  }
  return images_.find(root.node()).value() ^ root.negated();
}

std::vector<Literal> Rewriter::operator()(std::span<const Literal> roots) {
  std::vector<Literal> images;
  for (const Literal root : roots) images.push_back((*this)(root));
  return images;
}

}  // namespace lockstep
