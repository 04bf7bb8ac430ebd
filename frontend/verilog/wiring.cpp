#include "frontend/verilog/wiring.hpp"

#include "engine/logic/satisfy.hpp"

namespace lockstep::verilog {

void Wiring::drive(Literal net, Literal value) {
  if (drivers_.size() <= net.node()) drivers_.resize(net.node() + 1, kNone);
  Literal& driver = drivers_[net.node()];
  driver = driver == kNone || driver == value ? value : kSeveral;
}

void Wiring::drive_if_possible(Literal net, Literal value) {
  drive(net, value);
  doubtful_.insert(net.node());
}

Literal Wiring::resolve(Literal literal, const Aig& from, Aig& to, const Halt& halt) {
  if (images_.empty()) {
    images_.resize(from.nodes(), kNone);
    images_[0] = kFalse;
  }
  operand(literal, from, to);
  while (!path_.empty()) {
    halt.poll();
    const std::uint32_t node = path_.back();
    const Literal made = image(node, from, to, halt);
    if (made == kNone) continue;
    images_[node] = made;
    path_.pop_back();
  }
  return operand(literal, from, to);
}

// The image of `literal`, or kNone if its node had to be put on the path.
Literal Wiring::operand(Literal literal, const Aig& from, Aig& to) {
  constexpr std::size_t kMostNetsOfLoop = 1000;
  const std::uint32_t node = literal.node();
  if (images_[node] == kNone) {
    images_[node] = kEntered;
    path_.push_back(node);
    return kNone;
  }
  if (images_[node] != kEntered) return images_[node] ^ literal.negated();
  const auto [cut, fresh] = cuts_.try_emplace(node);
  if (fresh) {
    Flaw& flaw = flaws_.emplace_back(Flaw{cut->second = to.add_variable(), {}, true});
    for (auto at = path_.rbegin(); flaw.nets.size() < kMostNetsOfLoop; ++at) {
      if (from.is_variable(*at)) flaw.nets.push_back(Literal::of_node(*at));
      if (*at == node) break;
    }
  }
  return cut->second ^ literal.negated();
}

// kNone if an operand has to be resolved first.
Literal Wiring::image(std::uint32_t node, const Aig& from, Aig& to, const Halt& halt) {
  if (from.is_gate(node)) {
    const Literal left = operand(from.left(node), from, to);
    if (left == kNone) return kNone;
    const Literal right = operand(from.right(node), from, to);
    return right == kNone ? kNone : to.both(left, right);
  }
  const Literal driver = driver_of(node);
  if (driver != kNone && driver != kSeveral) {
    const Literal value = operand(driver, from, to);
    return value != kNone && doubtful_.contains(node) && !satisfy(to, {&value, 1}, &halt) ? kFalse : value;
  }
  const Literal own = to.add_variable();
  if (driver == kSeveral) flaws_.push_back({own, {Literal::of_node(node)}});
  return own;
}

}  // namespace lockstep::verilog
