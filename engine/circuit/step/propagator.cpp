#include "engine/circuit/step/propagator.hpp"

#include <numeric>

namespace lockstep::circuit {

// The key has a bit for each open node, in order of evaluation. An open gate with one open operand is that
// operand, so it gets no node.
bool Propagator::build(const Relation& relation, std::size_t group, const Word* key) {
  const Tape& ternary = relation.ternary;
  const Segment& segment = relation.segments[group];
  // An operand of an open gate is open or true, and so is a constraint of a row that is not refused.
  const auto image = [&](Literal literal) {
    const std::uint32_t at = literal.node() - segment.first;
    return at < segment.size && bit_of(key, at) ? image_[at] ^ literal.negated() : kTrue;
  };
  const auto use = [&](Literal literal, bool whole) { nodes_[literal.node()].uses += whole ? 2 : 1; };

  image_.resize(segment.size);
  nodes_.assign(1, Node{});
  work_ = 0;
  for (std::uint32_t word = 0; word < segment.key_words(); ++word) {
    for (Word bits = key[word]; bits != 0; bits &= bits - 1, ++work_) {
      const std::uint32_t at = 64 * word + std::countr_zero(bits);
      Node node;
      if (at >= relation.groups[group].unknowns) {
        const Tape::Gate& gate = ternary.gate(segment.first + at);
        node = {image(gate.left), image(gate.right)};
        if (node.left == kTrue || node.right == kTrue || node.left == node.right) {
          image_[at] = node.left == kTrue ? node.right : node.left;
          continue;
        }
        use(node.left, node.left.negated());
        use(node.right, node.right.negated());
      }
      image_[at] = Literal::of_node(static_cast<std::uint32_t>(nodes_.size()));
      nodes_.push_back(node);
    }
  }
  outputs_.clear();
  for (const std::uint32_t place : relation.groups[group].outputs) {
    const Literal output = image(ternary.outputs[place]);
    use(output, true);
    if (output != kTrue) outputs_.push_back({place, output});
  }
  const Literals& constraints = relation.groups[group].constraints;
  for (const Literal constraint : constraints) use(image(constraint), true);
  flatten();
  index_readers();
  work_ += 3 * nodes_.size();

  holds_.assign(2 * nodes_.size(), 0);
  holds_[kTrue.code] = 1;
  trail_.clear();
  propagated_ = 0;
  return std::ranges::all_of(constraints, [&](Literal c) { return set(image(c)); }) && propagate();
}

// A gate with a single use, which is positive, dissolves into its user.
void Propagator::flatten() {
  leaves_.clear();
  for (Node& node : nodes_) {
    if (node.left == kFalse || node.uses < 2) continue;
    node.leaves_begin = static_cast<std::uint32_t>(leaves_.size());
    leaves_.push_back(node.left);
    leaves_.push_back(node.right);
    for (std::size_t i = node.leaves_begin; i < leaves_.size();) {
      const Node& leaf = nodes_[leaves_[i].node()];
      if (leaf.left == kFalse || leaf.uses > 1) {
        ++i;
      } else {
        leaves_[i] = leaf.left;
        leaves_.push_back(leaf.right);
      }
    }
    node.leaves_end = static_cast<std::uint32_t>(leaves_.size());
    node.waiting = node.leaves_end - node.leaves_begin;
  }
}

void Propagator::index_readers() {
  readers_at_.assign(2 * nodes_.size() + 1, 0);
  for (const Literal leaf : leaves_) ++readers_at_[leaf.code];
  std::partial_sum(readers_at_.begin(), readers_at_.end(), readers_at_.begin());
  readers_.resize(leaves_.size());
  for (std::uint32_t gate = 0; gate < nodes_.size(); ++gate) {
    for (const Literal leaf : leaves(nodes_[gate])) readers_[--readers_at_[leaf.code]] = gate;
  }
}

std::span<const Literal> Propagator::leaves(const Node& gate) const {
  return {leaves_.data() + gate.leaves_begin, leaves_.data() + gate.leaves_end};
}

std::span<const std::uint32_t> Propagator::readers(Literal leaf) const {
  return {readers_.data() + readers_at_[leaf.code], readers_.data() + readers_at_[leaf.code + 1]};
}

bool Propagator::set(Literal literal) {
  if (holds(!literal)) return false;
  if (!holds(literal)) {
    holds_[literal.code] = 1;
    trail_.push_back(literal);
  }
  return true;
}

// The gate is false and all leaves but one are true, so that one is false. If all are true, that is a
// conflict.
bool Propagator::force_last_leaf(const Node& gate) {
  for (const Literal leaf : leaves(gate)) {
    if (!holds(leaf)) return set(!leaf);
  }
  return false;
}

// A literal's counters are always updated in full, even past a conflict, so that `undo` can restore them.
bool Propagator::propagate() {
  bool consistent = true;
  while (consistent && propagated_ < trail_.size()) {
    const Literal literal = trail_[propagated_++];
    const Node& node = nodes_[literal.node()];
    if (!literal.negated()) {
      for (const Literal leaf : leaves(node)) consistent &= set(leaf);
    } else if (node.waiting == 1) {
      consistent &= force_last_leaf(node);
    }
    for (const std::uint32_t gate : readers(!literal)) consistent &= set(!Literal::of_node(gate));
    for (const std::uint32_t gate : readers(literal)) {
      const std::uint32_t waiting = --nodes_[gate].waiting;
      if (waiting == 0) consistent &= set(Literal::of_node(gate));
      if (waiting == 1 && holds(!Literal::of_node(gate))) consistent &= force_last_leaf(nodes_[gate]);
    }
    work_ += 2 + readers(literal).size() + readers(!literal).size();
  }
  return consistent;
}

bool Propagator::assume(Literal literal) { return set(literal) && propagate(); }

// Only the literals that were propagated have counted down their readers.
void Propagator::undo(std::size_t mark) {
  while (trail_.size() > mark) {
    const Literal literal = trail_.back();
    trail_.pop_back();
    holds_[literal.code] = 0;
    if (trail_.size() >= propagated_) continue;
    for (const std::uint32_t gate : readers(literal)) ++nodes_[gate].waiting;
  }
  propagated_ = mark;
}

// A true gate has true leaves by propagation, so only false gates need a reason: one false leaf.
std::optional<Literal> Propagator::next_justification(std::size_t& from) {
  for (; from < trail_.size(); ++from, ++work_) {
    if (!trail_[from].negated()) continue;
    std::optional<Literal> justification;
    for (const Literal leaf : leaves(nodes_[trail_[from].node()])) {
      if (holds(!leaf)) {
        justification.reset();
        break;
      }
      if (!holds(leaf)) justification = !leaf;
    }
    if (justification) return justification;
  }
  return std::nullopt;
}

}  // namespace lockstep::circuit
