#include "frontend/smv/bindings.hpp"

#include <algorithm>
#include <array>

namespace lockstep::smv {

// What the node needs has been copied: a gate's operands, or the two literals of a binding.
void Bindings::finish(std::uint32_t node, const std::array<Literal, 2>& needs) {
  const Literal literal = Literal::of_node(node);
  undefined_[node] = to_.either(undefined_[needs[0].node()], undefined_[needs[1].node()]);
  if (!from_.is_gate(node) && is_bound(literal)) {
    rewriter_.replace(literal, rewriter_(needs[0]));
    undefined_[node] = to_.either(undefined_[node], rewriter_(needs[1]));
  } else {
    rewriter_(literal);
  }
  states_[node] = State::copied;
}

Bindings::Image Bindings::copy(Literal literal) {
  states_.resize(from_.nodes(), State::unseen);
  undefined_.resize(from_.nodes());
  std::vector<std::uint32_t> path;
  if (states_[literal.node()] != State::copied) path.push_back(literal.node());
  while (!path.empty()) {
    const std::uint32_t node = path.back();
    states_[node] = State::open;
    const bool gate = from_.is_gate(node);
    const auto binding = gate ? bindings_.end() : bindings_.find(node);
    std::array<Literal, 2> needs{};
    if (gate) needs = {from_.left(node), from_.right(node)};
    if (binding != bindings_.end()) needs = {binding->second.value, binding->second.undefined};

    const std::uint32_t need = needs[states_[needs[0].node()] == State::copied ? 1 : 0].node();
    if (states_[need] == State::unseen) {
      path.push_back(need);
    } else if (states_[need] == State::open) {
      break_cycle(path, need);
    } else {
      finish(node, needs);
      path.pop_back();
    }
  }
  return {rewriter_(literal), undefined_[literal.node()]};
}

// Unbinds a variable on the part of `path` from `start`, and cuts the path back to it.
void Bindings::break_cycle(std::vector<std::uint32_t>& path, std::uint32_t start) {
  std::vector<Literal> cycle;
  bool optional = false;
  for (auto node = path.rbegin(); !optional; ++node) {
    if (!from_.is_gate(*node)) {
      cycle.push_back(Literal::of_node(*node));
      optional = bindings_.at(*node).optional;
    }
    if (*node == start) break;
  }
  const std::uint32_t victim = (optional ? cycle.back() : cycle.front()).node();
  if (!optional) cycles_.emplace_back(cycle.rbegin(), cycle.rend());
  bindings_.erase(victim);
  for (; path.back() != victim; path.pop_back()) states_[path.back()] = State::unseen;
}

}  // namespace lockstep::smv
