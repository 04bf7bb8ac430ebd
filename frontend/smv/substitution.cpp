#include "frontend/smv/substitution.hpp"

#include <algorithm>
#include <array>

namespace lockstep::smv {

Substitution::Image Substitution::image_of(Literal literal) const {
  const Image& image = images_[literal.node()];
  return {image.value ^ literal.negated(), image.spoiled};
}

Substitution::Image Substitution::copy(Literal literal) {
  states_.resize(from_.nodes(), State::unseen);
  images_.resize(from_.nodes());
  std::vector<std::uint32_t> path;
  if (states_[literal.node()] != State::copied) path.push_back(literal.node());
  while (!path.empty()) {
    const std::uint32_t node = path.back();
    states_[node] = State::open;
    const bool gate = from_.is_gate(node);
    const auto binding = gate ? bindings_.end() : bindings_.find(node);
    std::array<Literal, 2> needs{};
    if (gate) needs = {from_.left(node), from_.right(node)};
    if (binding != bindings_.end()) needs = {binding->second.value, binding->second.spoiled};

    const std::uint32_t need = needs[states_[needs[0].node()] == State::copied ? 1 : 0].node();
    if (states_[need] == State::unseen) {
      path.push_back(need);
    } else if (states_[need] == State::open) {
      break_cycle(path, need);
    } else {
      const Image a = image_of(needs[0]);
      const Image b = image_of(needs[1]);
      const Literal spoiled = to_.either(a.spoiled, b.spoiled);
      images_[node] = gate                         ? Image{to_.both(a.value, b.value), spoiled}
                      : binding != bindings_.end() ? Image{a.value, to_.either(spoiled, b.value)}
                                                   : Image{to_.add_variable(), kFalse};
      states_[node] = State::copied;
      path.pop_back();
    }
  }
  return image_of(literal);
}

// Unbinds a variable on the part of `path` from `start`, and cuts the path back to it.
void Substitution::break_cycle(std::vector<std::uint32_t>& path, std::uint32_t start) {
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
