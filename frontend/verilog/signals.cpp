#include "frontend/verilog/signals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "frontend/source/nearest.hpp"
#include "frontend/source/shown.hpp"

namespace lockstep::verilog {

SignalTable::SignalTable(const Netlist& netlist) : netlist_(netlist), named_(netlist.wires.size()) {
  for (std::size_t i = 0; i < netlist.wires.size(); ++i) wires_.emplace(netlist.wires[i].name, i);
  for (const Variable& variable : netlist.variables) variables_.emplace(variable.name, &variable);
}

smv::Signals SignalTable::signals() {
  const auto find = [this](std::string_view name) -> std::optional<smv::SignalWord> {
    const auto wire = wires_.find(name);
    if (wire == wires_.end() || !netlist_.wires[wire->second].obstacle.empty()) return std::nullopt;
    named_[wire->second] = true;
    return netlist_.wires[wire->second].word;
  };
  const auto find_stored = [this, find](std::string_view name) {
    std::optional<smv::SignalWord> word = find(name);
    if (const auto stored = variables_.find(name); word && stored != variables_.end())
      word->bits = stored->second->bits;
    return word;
  };
  return {find, find_stored, [this](std::string_view name) { return why_not(name); }};
}

std::string SignalTable::why_not(std::string_view name) const {
  if (const auto wire = wires_.find(name); wire != wires_.end())
    return " in the model: " + netlist_.wires[wire->second].obstacle;
  NearestName nearest(name);
  for (const Wire& wire : netlist_.wires) nearest.consider(wire.name);
  return nearest.hint();
}

// A wire that only repeats a variable or an earlier wire is not shown. If there are too many even so, only
// the outputs are. Those that a formula names always are.
std::vector<circuit::Shown> SignalTable::defines() const {
  std::set<Bits> seen;
  for (const Variable& variable : netlist_.variables) seen.insert(variable.bits);
  std::vector<std::size_t> chosen;
  for (std::size_t i = 0; i < netlist_.wires.size(); ++i) {
    const Wire& wire = netlist_.wires[i];
    if (!wire.obstacle.empty() || variables_.contains(wire.name)) continue;
    const bool is_news =
        !std::ranges::all_of(wire.word.bits, &Literal::is_constant) && seen.insert(wire.word.bits).second;
    if (is_news || wire.is_output || named_[i]) chosen.push_back(i);
  }
  if (chosen.size() > kMostDefinesShown)
    std::erase_if(chosen, [&](std::size_t i) { return !netlist_.wires[i].is_output && !named_[i]; });
  std::vector<circuit::Shown> shown;
  for (const std::size_t i : chosen) {
    const Wire& wire = netlist_.wires[i];
    shown.push_back({port_of(wire.name, wire.word.bits, wire.word.is_signed)});
  }
  return shown;
}

circuit::Port port_of(std::string name, const Bits& bits, bool is_signed) {
  using Type = circuit::Port::Type;
  return {std::move(name),
          bits.size() == 1 ? Type::bit
          : is_signed      ? Type::signed_word
                           : Type::unsigned_word,
          bits,
          0,
          {}};
}

std::string respelled(std::string_view text) {
  std::string made;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    quoted = quoted != rest.starts_with('"');
    const std::size_t width = made.find_last_not_of("0123456789") + 1;
    const std::size_t base = rest.starts_with("'s") ? 2 : 1;
    if (!quoted && (rest.starts_with("==") || rest.starts_with("&&") || rest.starts_with("||"))) {
      made += text[++at];
    } else if (!quoted && rest.starts_with('\'') && width < made.size() && base < rest.size()) {
      made.insert(width, fmt::format("0{}{}", base == 2 ? 's' : 'u', rest[base])) += '_';
      at += base;
    } else {
      made += rest[0];
    }
  }
  return made;
}

}  // namespace lockstep::verilog
