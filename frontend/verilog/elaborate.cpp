#include "frontend/verilog/elaborate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "frontend/source/diagnostics.hpp"
#include "frontend/verilog/instance.hpp"

namespace lockstep::verilog {
namespace {

// A register that is never assigned keeps its initial value.
void drive_the_rest(Elaboration& design) {
  for (const auto& [name, wire, nets, kind] : design.named) {
    const std::string_view given = wire->attributes["init"];
    const std::string initial = given.empty() ? "" : rtlil::digits_of(given);
    Bits free(nets.size(), kFalse);
    for (std::size_t i = 0; i < nets.size(); ++i) {
      if (design.wiring.is_driven(nets[i])) continue;
      const bool fixed = i < initial.size() && (initial[i] == '0' || initial[i] == '1');
      if (!fixed) free[i] = design.netlist.logic.add_variable();
      design.wiring.drive(nets[i], fixed ? Literal::constant(initial[i] == '1') : free[i]);
    }
    add_variables(design.netlist, name, *wire, free, kind, wire->attributes.text("src"));
  }
}

void add_obstacles(Elaboration& design) {
  constexpr std::size_t kMostNames = 4;
  if (design.wiring.flaws().empty()) return;
  std::unordered_map<std::uint32_t, const Elaboration::NamedWire*> owners;
  for (const Elaboration::NamedWire& wire : design.named) {
    for (const Literal net : wire.nets) owners.emplace(net.node(), &wire);
  }
  for (const Wiring::Flaw& flaw : design.wiring.flaws()) {
    std::vector<std::string> names;
    std::string place;
    for (const Literal net : flaw.nets) {
      const auto owner = owners.find(net.node());
      if (owner == owners.end() || names.size() == kMostNames) continue;
      if (place.empty()) place = owner->second->declaration->attributes.text("src");
      if (std::ranges::count(names, quote(owner->second->name)) == 0)
        names.push_back(quote(owner->second->name));
    }
    const std::string listed =
        names.empty() ? "a net without a name" : fmt::to_string(fmt::join(names, ", "));
    design.netlist.obstacles.push_back(
        {flaw.value, place,
         flaw.is_loop ? "a combinational loop runs through " + listed : listed + " has several drivers"});
  }
}

}  // namespace

Netlist elaborate(const Translation& translation, const Sources& sources, const Halt& halt) {
  Elaboration design{translation.modules, sources, halt};
  Instance(design, translation.modules.at(translation.top), "").build({});
  drive_the_rest(design);

  Aig joined;
  Netlist& netlist = design.netlist;
  netlist.map([&](Literal literal) { return design.wiring.resolve(literal, netlist.logic, joined, halt); });
  netlist.logic = std::move(joined);
  add_obstacles(design);
  return std::move(netlist);
}

}  // namespace lockstep::verilog
