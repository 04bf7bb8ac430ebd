#include "frontend/verilog/netlist.hpp"

#include <algorithm>

namespace lockstep::verilog {

std::vector<Literal> Netlist::data() const {
  std::vector<Literal> read;
  for (const Check& check : checks) read.insert(read.end(), {check.enable, check.condition});
  for (const Block& block : blocks) {
    for (const Write& write : block.writes) read.insert(read.end(), {write.enable, write.data});
  }
  return read;
}

void Netlist::map(const std::function<Literal(Literal)>& image) {
  const auto change = [&](auto&... literals) { ((literals = image(literals)), ...); };
  for (Variable& variable : variables) std::ranges::for_each(variable.bits, change);
  for (Variable& variable : variables) std::ranges::for_each(variable.next, change);
  std::ranges::for_each(start, change);
  for (Obstacle& obstacle : obstacles) change(obstacle.value);
  for (Wire& wire : wires) std::ranges::for_each(wire.word.bits, change);
  for (Check& check : checks) change(check.enable, check.condition, check.event);
  for (Block& block : blocks) {
    change(block.clock, block.yields);
    for (Write& write : block.writes) change(write.stored, write.enable, write.data);
  }
}

}  // namespace lockstep::verilog
