#include "engine/symbolic/sat/lifting.hpp"

#include <stdexcept>

namespace lockstep::symbolic {

void Lifter::simulate(const GateSolver& solver, Literal root) {
  for (open_ = {root.node()}; !open_.empty();) {
    const std::uint32_t at = open_.back();
    Node& node = nodes_[at];
    if (node.round == round_) {
      open_.pop_back();
      continue;
    }
    if (!logic_.is_gate(at)) {
      node = {round_, next_[at] ? 1 / (1 + activity_[at]) : 0, solver.value(Literal::of_node(at)), false};
      order_.push_back(at);
      continue;
    }
    const Literal left = logic_.left(at);
    const Literal right = logic_.right(at);
    const Node& a = nodes_[left.node()];
    const Node& b = nodes_[right.node()];
    if (a.round != round_) open_.push_back(left.node());
    if (b.round != round_) open_.push_back(right.node());
    if (open_.back() != at) continue;
    const float price = value(left) != value(right) ? (value(left) ? b.price : a.price)
                        : value(left)               ? std::max(a.price, b.price)
                                                    : std::min(a.price, b.price);
    node = {round_, price, value(left) && value(right), false};
    order_.push_back(at);
  }
}

Cube Lifter::lift(const GateSolver& solver, const Literals& targets, Literals& inputs) {
  ++round_;
  order_.clear();
  for (const Literal target : targets) {
    simulate(solver, target);
    if (!value(target)) throw std::logic_error("the gates do not do what the solver said");
    nodes_[target.node()].needed = true;
  }
  Cube cube;
  for (auto at = order_.rbegin(); at != order_.rend(); ++at) {
    const Node& node = nodes_[*at];
    if (!node.needed) continue;
    if (!logic_.is_gate(*at)) {
      if (next_[*at]) cube.push_back(Literal::of_node(*at) ^ !node.value);
      if (!next_[*at] && node.value) inputs.push_back(Literal::of_node(*at));
      continue;
    }
    const Literal left = logic_.left(*at);
    const Literal right = logic_.right(*at);
    Node& a = nodes_[left.node()];
    Node& b = nodes_[right.node()];
    if (node.value) {
      a.needed = b.needed = true;
    } else if (value(left) != value(right)) {
      (value(left) ? b : a).needed = true;
    } else if (!a.needed && !b.needed) {
      (a.price <= b.price ? a : b).needed = true;
    }
  }
  std::sort(cube.begin(), cube.end());
  return cube;
}

}  // namespace lockstep::symbolic
