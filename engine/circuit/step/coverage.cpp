#include "engine/circuit/step/coverage.hpp"

#include <unordered_map>

#include "engine/model/unreached.hpp"

namespace lockstep::circuit {

std::vector<ControlWord> control_words(const Circuit& circuit, const Machine& machine) {
  if (!machine.focus.empty() || std::ranges::none_of(circuit.state_ports, &Port::is_automaton)) return {};
  std::unordered_map<std::uint32_t, std::size_t> places;
  for (const Latch& latch : machine.latches) places.emplace(latch.now.node(), places.size());
  const auto is_here = [&](Literal bit) { return places.contains(bit.node()); };
  std::vector<ControlWord> found;
  for (std::size_t word = 0; const Port& port : circuit.state_ports) {
    if (std::ranges::none_of(port.bits, is_here)) continue;
    if (port.is_automaton && std::ranges::all_of(port.bits, is_here)) {
      const std::size_t first = places.at(port.bits[0].node());
      const auto follows = [&, place = first](Literal bit) mutable {
        return places.at(bit.node()) == place++;
      };
      if (std::ranges::all_of(port.bits, follows)) found.push_back({&port, word, first});
    }
    ++word;
  }
  return found;
}

Coverage::Coverage(const Circuit& circuit, const Machine& machine)
    : automata_(control_words(circuit, machine)) {
  for (const ControlWord& automaton : automata_) missing_ += automaton.port->names.size();
  met_ = std::vector<std::atomic<bool>>(missing_);
}

// Most searches have met them all after a few levels.
void Coverage::meet(Words states, std::size_t words) {
  if (missing_.load(std::memory_order_relaxed) == 0) return;
  for (std::size_t first = 0; const auto& [port, word, place] : automata_) {
    for (std::size_t at = 0; at < states.size(); at += words) {
      const Word state = field_of(&states[at], place, port->bits.size());
      if (state >= port->names.size() || met_[first + state].load(std::memory_order_relaxed)) continue;
      if (!met_[first + state].exchange(true)) --missing_;
    }
    first += port->names.size();
  }
}

std::vector<std::string> Coverage::unreached() const {
  std::vector<std::string> warnings;
  for (std::size_t first = 0; const ControlWord& automaton : automata_) {
    const std::vector<std::string>& names = automaton.port->names;
    warn_of_unreached(
        automaton.port->name, names.size(), [&](std::uint32_t state) { return met_[first + state].load(); },
        [&](std::uint32_t state) { return names[state]; }, warnings);
    first += names.size();
  }
  return warnings;
}

std::vector<Word> Coverage::met() const {
  std::vector<Word> bits((met_.size() + 63) / 64);
  for (std::size_t i = 0; i < met_.size(); ++i) set_bit(bits.data(), i, met_[i]);
  return bits;
}

void Coverage::add(Words met) {
  for (std::size_t i = 0; i < met_.size(); ++i) {
    if (bit_of(met.data(), i) && !met_[i].exchange(true)) --missing_;
  }
}

}  // namespace lockstep::circuit
