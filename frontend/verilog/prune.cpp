#include "frontend/verilog/prune.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/logic/rewriter.hpp"
#include "frontend/source/diagnostics.hpp"

namespace lockstep::verilog {
namespace {

constexpr std::size_t kMostFreeWarnings = 10;

// As the words of a ROM.
void fold_constant_variables(Netlist& netlist, const Halt& halt) {
  constexpr Literal kVaries{UINT32_MAX};
  std::vector<Literal> fixed(netlist.logic.nodes(), kVaries);
  for (const Block& block : netlist.blocks) {
    for (const Write& write : block.writes) {
      if (block.trigger != Block::Trigger::start || write.enable == kFalse) continue;
      fixed[write.stored.node()] = write.enable == kTrue && write.data.is_constant() ? write.data : kVaries;
    }
  }
  for (const Block& block : netlist.blocks) {
    for (const Write& write : block.writes) {
      if (block.trigger != Block::Trigger::start && write.enable != kFalse)
        fixed[write.stored.node()] = kVaries;
    }
  }
  Rewriter folded(netlist.logic);
  const auto count = std::erase_if(netlist.variables, [&](const Variable& variable) {
    if (std::ranges::any_of(variable.bits, [&](Literal bit) { return fixed[bit.node()] == kVaries; }))
      return false;
    for (const Literal bit : variable.bits) folded.replace(bit, fixed[bit.node()]);
    return true;
  });
  if (count == 0) return;
  netlist.map([&](Literal literal) {
    halt.poll();
    return folded(literal);
  });
}

// By node: whether the roots depend on it, in any number of steps. A variable is needed as a whole.
std::vector<bool> needed_nodes(const Netlist& netlist, const Halt& halt) {
  const Aig& logic = netlist.logic;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> needs;
  std::vector<std::uint32_t> open;
  for (const Block& block : netlist.blocks) {
    halt.make_room(needs, 4 * block.writes.size());
    for (const Write& write : block.writes) {
      for (const Literal read : {write.enable, write.data, block.clock, block.yields}) {
        if (!read.is_constant()) needs.emplace_back(write.stored.node(), read.node());
      }
    }
  }
  for (const Variable& variable : netlist.variables) {
    for (std::size_t i = 0; i < variable.bits.size(); ++i)
      needs.emplace_back(variable.bits[i].node(), variable.bits[(i + 1) % variable.bits.size()].node());
    if (variable.kind == Variable::Kind::declared || variable.kind == Variable::Kind::input)
      open.push_back(variable.bits.at(0).node());
  }
  std::ranges::sort(needs);
  for (const Check& check : netlist.checks)
    open.insert(open.end(), {check.enable.node(), check.condition.node()});
  for (const Wire& wire : netlist.wires) {
    if (wire.is_output) std::ranges::transform(wire.word.bits, std::back_inserter(open), &Literal::node);
  }

  std::vector<bool> needed(logic.nodes());
  while (!open.empty()) {
    halt.poll();
    const std::uint32_t node = open.back();
    open.pop_back();
    if (node == 0 || needed[node]) continue;
    needed[node] = true;
    if (logic.is_gate(node)) {
      open.insert(open.end(), {logic.left(node).node(), logic.right(node).node()});
      continue;
    }
    for (auto at = std::ranges::lower_bound(needs, std::pair(node, 0U));
         at != needs.end() && at->first == node; ++at)
      open.push_back(at->second);
  }
  return needed;
}

// `$past(x)` where the operand has a name, and otherwise `$past@12`, by the line of its block.
void name_past_values(Netlist& netlist, const Sources& sources) {
  std::map<Literal, Literal> operands;
  for (const Variable& variable : netlist.variables) {
    if (variable.kind != Variable::Kind::past) continue;
    for (const Literal bit : variable.bits) operands[bit] = kFalse;
  }
  if (operands.empty()) return;
  for (const Block& block : netlist.blocks) {
    for (const Write& write : block.writes) {
      if (operands.contains(write.stored)) operands[write.stored] = write.data;
    }
  }
  std::map<Bits, std::string_view> names;
  for (const Wire& wire : netlist.wires) names.emplace(wire.word.bits, wire.name);
  for (Variable& variable : netlist.variables) {
    if (variable.kind != Variable::Kind::past) continue;
    Bits operand;
    for (const Literal bit : variable.bits) operand.push_back(operands[bit]);
    const auto known =
        std::ranges::all_of(operand, &Literal::is_constant) ? names.end() : names.find(operand);
    variable.name = known != names.end()
                        ? fmt::format("$past({})", known->second)
                        : fmt::format("{}@{}", variable.name, sources.line_number(variable.place));
    if (known != names.end()) names.emplace(variable.bits, variable.name);
  }
}

std::vector<Warning> warn_of_free_nets(const Netlist& netlist, const Sources& sources) {
  std::vector<Warning> warnings;
  std::size_t count = 0;
  for (const Variable& variable : netlist.variables) {
    const bool boxed = variable.kind == Variable::Kind::black_box;
    if ((!boxed && variable.kind != Variable::Kind::undriven) || ++count > kMostFreeWarnings) continue;
    const std::string message = fmt::format("{} {}, so it has any value in each step", quote(variable.name),
                                            boxed ? "comes from a black box" : "has no driver");
    warnings.push_back({"model", sources.locate(variable.place, message, "warning")});
  }
  if (count > kMostFreeWarnings)
    warnings.push_back({"model", fmt::format("{} more nets have no driver", count - kMostFreeWarnings)});
  return warnings;
}

}  // namespace

std::vector<Warning> prune(Netlist& netlist, const Sources& sources, const Halt& halt) {
  std::erase_if(netlist.blocks, [](const Block& block) {
    return block.trigger == Block::Trigger::edge && block.clock.is_constant();
  });
  fold_constant_variables(netlist, halt);
  for (Block& block : netlist.blocks)
    std::erase_if(block.writes,
                  [](const Write& write) { return write.stored.is_constant() || write.enable == kFalse; });

  const std::vector<bool> needed = needed_nodes(netlist, halt);
  for (const Obstacle& obstacle : netlist.obstacles) {
    if (needed[obstacle.value.node()]) sources.refuse(obstacle.place, obstacle.message);
  }
  for (Block& block : netlist.blocks)
    std::erase_if(block.writes, [&](const Write& write) { return !needed[write.stored.node()]; });
  std::erase_if(netlist.blocks, [](const Block& block) { return block.writes.empty(); });
  std::erase_if(netlist.variables, [&](const Variable& variable) {
    if (needed[variable.bits.at(0).node()]) return false;
    const std::string message =
        fmt::format("nothing in the design depends on {}, so it is left out", quote(variable.name));
    for (const Literal bit : variable.bits) netlist.obstacles.push_back({bit, {}, message});
    return true;
  });
  name_past_values(netlist, sources);
  return warn_of_free_nets(netlist, sources);
}

void compact(Netlist& netlist, const Halt& halt) {
  const Aig& logic = netlist.logic;
  std::vector<std::uint32_t> obstacles(logic.nodes());  // by node: one that it reads, counting from 1
  for (std::uint32_t number = 0; const Obstacle& obstacle : netlist.obstacles)
    obstacles[obstacle.value.node()] = ++number;
  for (std::uint32_t node = 1; node < logic.nodes(); ++node) {
    if (logic.is_gate(node))
      obstacles[node] = std::max(obstacles[logic.left(node).node()], obstacles[logic.right(node).node()]);
  }
  for (Wire& wire : netlist.wires) {
    for (const Literal bit : wire.word.bits) {
      if (const std::uint32_t number = obstacles[bit.node()])
        wire.obstacle = netlist.obstacles[number - 1].message;
    }
    if (!wire.obstacle.empty()) wire.word.bits.clear();
  }
  netlist.obstacles.clear();

  Aig kept;
  Rewriter copy(logic, kept);
  netlist.map([&](Literal literal) {
    halt.poll();
    return copy(literal);
  });
  netlist.logic = std::move(kept);
}

}  // namespace lockstep::verilog
