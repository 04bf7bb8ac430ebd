// What an instance stores: flip-flops, latches and memories.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/verilog/instance.hpp"

namespace lockstep::verilog {
namespace {

bool is_level(const rtlil::Trigger& trigger) { return trigger.kind == "high" || trigger.kind == "low"; }

// To Yosys, the index of a loop in a clocked block is a register like any other.
Variable::Kind kind_of_register(const rtlil::Declaration& wire, bool contended) {
  constexpr std::size_t kIntegerWidth = 32;
  if (wire.name.starts_with("$formal$")) return Variable::Kind::sample;
  if (wire.name.starts_with("$past$")) return Variable::Kind::past;
  const bool may_be_index = wire.is_signed && wire.width == kIntegerWidth && wire.attributes["init"].empty();
  const bool is_local = wire.name.starts_with('$') || wire.attributes.flag("nosync");
  return may_be_index || is_local || contended ? Variable::Kind::helper : Variable::Kind::declared;
}

}  // namespace

Block Instance::block_for(const rtlil::Trigger& trigger, const std::string& place) {
  if (trigger.kind == "global") return {.trigger = Block::Trigger::global, .place = place};
  if (trigger.kind != "posedge" && trigger.kind != "negedge")
    design_.sources.refuse(place, "this block writes a memory without a clock");
  return {.clock = read_bit(trigger.signal) ^ (trigger.kind == "negedge"), .place = place};
}

void Instance::add_process(const rtlil::Process& process) {
  const std::string place = process.attributes.text("src");
  std::map<Literal, Write> own;  // by net: its stored bit, and when and how a reset overrides that
  const auto entry = [&](Literal net) -> Write& {
    const auto [found, fresh] = own.try_emplace(net);
    if (fresh) found->second = {logic_.add_variable(), kFalse, kFalse};
    if (fresh) found->second.data = found->second.stored;
    return found->second;
  };
  const auto each_update = [&](const rtlil::Trigger& trigger, const auto& visit) {
    for (const rtlil::Assignment& update : trigger.updates) {
      const Bits nets = read(update.target);
      const Bits values = read(update.value);
      for (std::size_t i = 0; i < nets.size(); ++i) visit(nets[i], values.at(i));
    }
  };

  Literal in_reset = kFalse;
  for (auto trigger = process.triggers.rbegin(); trigger != process.triggers.rend(); ++trigger) {
    if (!is_level(*trigger)) continue;
    const Literal active = read_bit(trigger->signal) ^ (trigger->kind == "low");
    in_reset = logic_.either(in_reset, active);
    each_update(*trigger, [&](Literal net, Literal value) {
      Write& reset = entry(net);
      reset.enable = logic_.either(reset.enable, active);
      reset.data = logic_.choose(active, value == net ? reset.stored : value, reset.data);
    });
  }

  for (const rtlil::Trigger& trigger : process.triggers) {
    if (is_level(trigger) || (trigger.updates.empty() && trigger.writes.empty())) continue;
    Block block = block_for(trigger, place);
    each_update(trigger, [&](Literal net, Literal value) {
      block.writes.push_back({entry(net).stored, !in_reset, value});
    });
    for (const rtlil::MemoryWrite& write : trigger.writes) {
      design_.halt.poll();
      if (first_writers_.try_emplace(write.memory, &process).first->second != &process &&
          block.yields == kFalse)
        block.yields = logic_.add_variable();
      Bits enable = read(write.enable);
      for (Literal& bit : enable) bit = logic_.both(bit, !in_reset);
      const Bits address = read(write.address);
      memory_called(write.memory).write(block, address, read(write.data), enable);
    }
    design_.netlist.blocks.push_back(std::move(block));
  }

  Block resets{.trigger = Block::Trigger::level};
  for (const auto& [net, reset] : own) {
    drive({net}, {reset.data});
    storage_[net.node()] = {reset.stored, false, &process.attributes};
    if (reset.data != reset.stored) resets.writes.push_back(reset);
  }
  design_.netlist.blocks.push_back(std::move(resets));
}

void Instance::add_latch(const rtlil::Cell& cell) {
  const Literal open = read_bit(cell.ports["EN"]) ^ !cell.parameters.flag("EN_POLARITY");
  const Bits nets = read(cell.ports["Q"]);
  const Bits data = read(cell.ports["D"]);
  Block block{.trigger = Block::Trigger::level};
  for (std::size_t i = 0; i < nets.size(); ++i) {
    const Literal stored = logic_.add_variable();
    drive({nets[i]}, {logic_.choose(open, data.at(i), stored)});
    storage_[nets[i].node()] = {stored, true, &cell.attributes};
    block.writes.push_back({stored, open, data[i]});
  }
  design_.netlist.blocks.push_back(std::move(block));
}

// A latch shows its data while it is open, so what it stores has a name of its own.
void Instance::name_registers() {
  Block start{.trigger = Block::Trigger::start};
  for (const rtlil::Declaration& wire : module_.wires) {
    const Bits& nets = nets_.at(wire.name);
    const std::string_view given = wire.attributes["init"];
    const std::string initial = given.empty() ? "" : rtlil::digits_of(given);
    Bits stored(nets.size(), kFalse);
    Storage last;
    bool contended = false;
    for (std::size_t i = 0; i < nets.size(); ++i) {
      const auto found = storage_.find(nets[i].node());
      if (found == storage_.end()) continue;
      last = found->second;
      stored[i] = last.stored;
      storage_.erase(found);
      contended = contended || design_.wiring.is_contended(nets[i]);
      if (i < initial.size() && (initial[i] == '0' || initial[i] == '1'))
        start.writes.push_back({stored[i], kTrue, Literal::constant(initial[i] == '1')});
    }
    if (last.attributes == nullptr) continue;
    const std::string_view own = wire.name.starts_with('\\')
                                     ? wire.name.substr(1, wire.name.find("$func$") - 1)
                                     : wire.name.substr(0, wire.name.find('$', 1));
    add_variables(design_.netlist, fmt::format("{}{}{}", scope_, own, last.is_latch ? "$held" : ""), wire,
                  stored, kind_of_register(wire, contended), last.attributes->text("src"));
  }
  design_.netlist.blocks.push_back(std::move(start));
}

void Instance::add_memory_contents() {
  Netlist& netlist = design_.netlist;
  for (const rtlil::Declaration& memory : module_.memories) {
    for (std::int64_t address = memory.offset; const Bits& word : memory_called(memory.name).words()) {
      const std::string name = fmt::format("{}{}[{}]", scope_, memory.name.substr(1), address++);
      netlist.variables.push_back({name, Variable::Kind::declared, word});
      netlist.wires.push_back({name, {word}});
    }
  }
  std::multimap<std::int64_t, const rtlil::Cell*> by_priority;
  for (const rtlil::Cell& cell : module_.cells) {
    if (cell.type == "$meminit_v2") by_priority.emplace(cell.parameters.number("PRIORITY"), &cell);
  }
  Block start{.trigger = Block::Trigger::start};
  for (const auto& [priority, cell] : by_priority) {
    design_.halt.poll();
    const Bits address = read(cell->ports["ADDR"]);
    const Bits data = read(cell->ports["DATA"]);
    memory_called(cell->parameters.text("MEMID")).write(start, address, data, read(cell->ports["EN"]));
  }
  netlist.blocks.push_back(std::move(start));
}

}  // namespace lockstep::verilog
