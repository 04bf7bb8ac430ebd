#include "engine/extended/cofactor.hpp"

namespace lockstep::extended {

void Cofactor::evaluate(Word latches, Aig& logic) {
  for (const auto& [place, bit] : latches_) values_[place] = Literal::constant((latches >> bit & 1) != 0);
  for (const Gate& gate : gates_) {
    const Literal left = value(gate.left);
    const Literal right = value(gate.right);
    values_[gate.place] =
        (left.code | right.code) < 2 ? Literal{left.code & right.code} : logic.both(left, right);
  }
}

Abstraction::Abstraction(const Translation& translation, const Aig& logic, csm::Network& network)
    : logic_(logic),
      network_(network),
      owners_(logic.nodes(), kOutside),
      signals_(translation.first_latches.size() - 1) {
  const std::vector<std::uint32_t>& firsts = translation.first_latches;
  for (std::uint32_t automaton = 0; automaton < signals_.size(); ++automaton) {
    for (std::uint32_t latch = firsts[automaton]; latch < firsts[automaton + 1]; ++latch) {
      const std::uint32_t node = translation.circuit.latches[latch].now.node();
      owners_[node] = automaton;
      bits_[node] = latch - firsts[automaton];
    }
  }
  for (std::uint32_t node = 1; node < logic.nodes(); ++node) {
    if (logic.is_gate(node) && owners_[logic.left(node).node()] == owners_[logic.right(node).node()])
      owners_[node] = owners_[logic.left(node).node()];
  }
}

Literal Abstraction::wire_for(std::uint32_t node) {
  const auto [entry, fresh] = wires_.try_emplace(node);
  if (!fresh) return entry->second;
  const bool is_input = owners_[node] == kOutside;
  if (!is_input) {
    signals_[owners_[node]].nodes.push_back(Literal::of_node(node));
    signals_[owners_[node]].wires.push_back(static_cast<std::uint32_t>(network_.wires.size()));
  }
  network_.wires.push_back(
      {is_input ? csm::Wire::Kind::input : csm::Wire::Kind::signal, std::to_string(node)});
  return entry->second = network_.logic.add_variable();
}

Cofactor Abstraction::cofactor(std::span<const Literal> functions, std::uint32_t viewer) {
  const auto is_foreign = [&](std::uint32_t node) {
    return owners_[node] != kOutside && owners_[node] != viewer;
  };
  std::unordered_map<std::uint32_t, std::uint32_t> places{{0, 0}};
  std::vector<std::uint32_t> nodes;
  const auto reach = [&](Literal literal) {
    if (places.emplace(literal.node(), 0).second) nodes.push_back(literal.node());
  };
  std::ranges::for_each(functions, reach);
  for (std::size_t done = 0; done < nodes.size();) {
    const std::uint32_t node = nodes[done++];
    if (!logic_.is_gate(node) || is_foreign(node)) continue;
    reach(logic_.left(node));
    reach(logic_.right(node));
  }
  std::ranges::sort(nodes);

  Cofactor result;
  const auto own = [&](Literal literal) {
    return Literal::of_node(places.at(literal.node())) ^ literal.negated();
  };
  for (const std::uint32_t node : nodes) {
    const auto place = places[node] = static_cast<std::uint32_t>(result.values_.size());
    Literal& value = result.values_.emplace_back();
    if (logic_.is_gate(node) && !is_foreign(node)) {
      result.gates_.push_back({place, own(logic_.left(node)), own(logic_.right(node))});
    } else if (owners_[node] == viewer && viewer != kOutside) {
      result.latches_.push_back({place, bits_.at(node)});
    } else {
      value = wire_for(node);
    }
  }
  for (const Literal function : functions) result.roots_.push_back(own(function));
  return result;
}

}  // namespace lockstep::extended
