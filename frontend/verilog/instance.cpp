// Wires and cells. What is stored is in registers.cpp.
#include "frontend/verilog/instance.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "frontend/source/diagnostics.hpp"
#include "frontend/verilog/operators.hpp"

namespace lockstep::verilog {
namespace {

using rtlil::Direction;

constexpr std::size_t kDeepestInstance = 200;
constexpr std::size_t kMostMemoryBits = std::size_t{1} << 22;
constexpr std::uint32_t kMostNodes = std::uint32_t{1} << 28;

constexpr std::pair<std::string_view, Check::Kind> kCheckCells[] = {{"$assert", Check::Kind::assertion},
                                                                    {"$assume", Check::Kind::assumption},
                                                                    {"$cover", Check::Kind::cover},
                                                                    {"$live", Check::Kind::liveness},
                                                                    {"$fair", Check::Kind::fairness}};

// Yosys ends the names that it makes with a running number, and then sorts them as text.
std::size_t serial_of(const rtlil::Cell* cell) {
  const std::string_view digits = cell->name.substr(cell->name.rfind('$') + 1);
  std::size_t serial = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), serial);
  return serial;
}

bool has_undefined_digit(std::string_view signal) {
  return std::ranges::any_of(rtlil::chunks_of(signal), [](const rtlil::Chunk& chunk) {
    return chunk.digits.find_first_not_of("01") != std::string::npos;
  });
}

}  // namespace

void add_variables(Netlist& netlist, const std::string& name, const rtlil::Declaration& wire,
                   const Bits& bits, Variable::Kind kind, const std::string& place) {
  const auto index = [&](Bits::const_iterator bit) {
    return wire.offset + (wire.ascending ? bits.end() - bit - 1 : bit - bits.begin());
  };
  for (auto first = bits.begin(); first != bits.end();) {
    const auto end = std::find_if(first, bits.end(), [](Literal bit) { return bit.is_constant(); });
    const bool whole = end - first == std::ssize(bits);
    if (first != end) {
      const std::string part = whole              ? ""
                               : end - first == 1 ? fmt::format("[{}]", index(first))
                                                  : fmt::format("[{}:{}]", index(end - 1), index(first));
      netlist.variables.push_back({name + part, kind, Bits(first, end), whole && wire.is_signed, place});
    }
    first = std::max(end, first + 1);
  }
}

Instance::Instance(Elaboration& design, const rtlil::Module& module, std::string scope, std::size_t depth)
    : design_(design),
      logic_(design.netlist.logic),
      module_(module),
      scope_(std::move(scope)),
      depth_(depth) {}

void Instance::build(const Ports& connected) {
  std::vector<const rtlil::Declaration*> wires;
  for (const rtlil::Declaration& wire : module_.wires) wires.push_back(&wire);
  std::ranges::stable_sort(wires, {},
                           [](auto* wire) { return std::pair(wire->position == 0, wire->position); });
  for (const rtlil::Declaration* wire : wires) declare(*wire, connected);
  for (const rtlil::Declaration& memory : module_.memories) declare_memory(memory);
  for (const auto& [target, value] : module_.connections) {
    const Bits nets = read(target);
    drive(nets, read(value));
  }
  for (const rtlil::Process& process : module_.processes) add_process(process);

  std::vector<const rtlil::Cell*> cells;
  for (const rtlil::Cell& cell : module_.cells) cells.push_back(&cell);
  std::ranges::stable_sort(cells, {}, serial_of);
  const auto submodules = std::stable_partition(cells.begin(), cells.end(), [&](const rtlil::Cell* cell) {
    return !design_.modules.contains(cell->type);
  });
  for (const rtlil::Cell* cell : std::span(cells.begin(), submodules)) add_cell(*cell);
  name_registers();
  add_memory_contents();
  for (const rtlil::Cell* cell : std::span(submodules, cells.end()))
    add_submodule(*cell, design_.modules.at(cell->type));
}

void Instance::declare(const rtlil::Declaration& wire, const Ports& connected) {
  logic_.make_room(wire.width, design_.halt);
  Bits& nets = nets_[wire.name] = bits::fresh(logic_, wire.width);
  const std::string name = scope_ + std::string(wire.name.substr(1));
  const bool is_top = depth_ == 0;
  if (const auto port = connected.find(wire.name.substr(1)); port != connected.end() && wire.position != 0) {
    const Bits& outer = port->second;
    if (wire.direction == Direction::output) {
      drive(outer, nets);
    } else if (wire.direction == Direction::input || std::ranges::any_of(outer, &Literal::is_constant)) {
      drive(nets, outer);
    } else {
      std::copy_n(outer.begin(), std::min(outer.size(), nets.size()), nets.begin());
    }
  } else if (is_top && wire.direction == Direction::input) {
    const Bits inputs = bits::fresh(logic_, wire.width);
    add_variables(design_.netlist, name, wire, inputs, Variable::Kind::input, wire.attributes.text("src"));
    drive(nets, inputs);
  }

  // The locals of a function's call have names such as `\f$func$file:3$1.x`.
  if (!wire.name.starts_with('\\') || wire.name.find("$func$") != std::string_view::npos || nets.empty())
    return;
  const Variable::Kind if_undriven = is_top && wire.direction == Direction::inout ? Variable::Kind::input
                                     : module_.attributes.flag("blackbox")        ? Variable::Kind::black_box
                                                                                  : Variable::Kind::undriven;
  design_.named.push_back({name, &wire, nets, if_undriven});
  design_.netlist.wires.push_back({name,
                                   {nets, wire.is_signed, wire.offset, wire.ascending},
                                   is_top && wire.direction >= Direction::output});
}

void Instance::declare_memory(const rtlil::Declaration& memory) {
  const std::string name = quote(scope_ + std::string(memory.name.substr(1)));
  const std::string place = memory.attributes.text("src");
  if (memory.offset < 0)
    design_.sources.refuse(place, fmt::format("the memory {} has negative addresses", name));
  if (memory.width * memory.size > kMostMemoryBits) {
    design_.sources.refuse(place, fmt::format("the memory {} has {} bits, which is over the limit of {}",
                                              name, memory.width * memory.size, kMostMemoryBits));
  }
  logic_.make_room(memory.width * memory.size, design_.halt);
  memories_.try_emplace(std::string(memory.name), logic_, memory.width, memory.size,
                        static_cast<std::uint64_t>(memory.offset));
}

const Memory& Instance::memory_called(std::string_view name) const {
  const auto found = memories_.find(name);
  if (found == memories_.end()) throw rtlil::Malformed(fmt::format("there is no memory `{}`", name));
  return found->second;
}

// Each undefined digit is a new variable.
Bits Instance::read(std::string_view signal) {
  Bits value;
  for (const rtlil::Chunk& chunk : rtlil::chunks_of(signal)) {
    for (const char digit : chunk.digits)
      value.push_back(digit == '0' || digit == '1' ? Literal::constant(digit == '1') : logic_.add_variable());
    if (chunk.wire.empty()) continue;
    const auto wire = nets_.find(chunk.wire);
    if (wire == nets_.end() || chunk.first > wire->second.size())
      throw rtlil::Malformed(fmt::format("there is no signal `{}`", signal));
    const std::span<const Literal> rest = std::span(wire->second).subspan(chunk.first);
    std::ranges::copy(rest.first(std::min(chunk.width, rest.size())), std::back_inserter(value));
  }
  return value;
}

void Instance::drive(const Bits& nets, const Bits& values) {
  for (std::size_t i = 0; i < std::min(nets.size(), values.size()); ++i) {
    if (!nets[i].is_constant()) {
      design_.wiring.drive(nets[i], values[i]);
    } else if (nets[i] != values[i]) {
      design_.sources.refuse(module_.attributes.text("src"),
                             "a net of this module is tied to a constant, and has another driver too");
    }
  }
}

void Instance::add_cell(const rtlil::Cell& cell) {
  design_.halt.poll();
  if (logic_.nodes() > kMostNodes)
    design_.sources.refuse({}, fmt::format("the design is over the limit of {} gates", kMostNodes));
  const auto* const check =
      std::ranges::find(kCheckCells, cell.type, [](auto& entry) { return entry.first; });
  if (check != std::end(kCheckCells)) {
    add_check(cell, check->second);
  } else if (cell.type == "$anyconst" || cell.type == "$anyseq") {
    add_free_value(cell);
  } else if (cell.type == "$initstate") {
    drive(read(cell.ports["Y"]), {first_step()});
  } else if (cell.type == "$dlatch") {
    add_latch(cell);
  } else if (cell.type == "$memrd" && !cell.parameters.flag("CLK_ENABLE")) {
    drive(read(cell.ports["DATA"]),
          memory_called(cell.parameters.text("MEMID")).read(read(cell.ports["ADDR"])));
  } else if (cell.type != "$meminit_v2") {
    add_operator(cell);
  }
}

void Instance::add_operator(const rtlil::Cell& cell) {
  const Bits nets = read(cell.ports["Y"]);
  const bool is_exact = cell.type == "$eqx" || cell.type == "$nex";
  const bool is_case_item = cell.type == "$eq" && cell.name.starts_with("$procmux$");
  if ((is_exact && has_undefined_digit(cell.ports["A"])) ||
      ((is_exact || is_case_item) && has_undefined_digit(cell.ports["B"]))) {
    const std::string places = cell.attributes.text("src");
    const Literal value = logic_.add_variable();
    design_.netlist.obstacles.push_back({value, places.substr(0, places.find('|')),
                                         "this tests for `x` or `z`, but here every bit is 0 or 1"});
    return drive(nets, bits::resized({value}, nets.size()));
  }
  Operands operands{read(cell.ports["A"]),
                    read(cell.ports["B"]),
                    read(cell.ports["S"]),
                    cell.parameters.flag("A_SIGNED"),
                    cell.parameters.flag("B_SIGNED"),
                    nets.size()};
  operands.unselected = !bits::any(logic_, operands.select);

  // A `case` that lists every value has an undefined default, which should not count as an input.
  if (cell.type == "$pmux" && has_undefined_digit(cell.ports["A"])) {
    const Literal net = logic_.add_variable();
    design_.wiring.drive_if_possible(net, std::exchange(operands.unselected, net));
  }
  if (const std::optional<Bits> value = apply_operator(logic_, cell.type, operands))
    return drive(nets, *value);
  design_.sources.refuse(cell.attributes.text("src"),
                         cell.type.starts_with('\\') ? fmt::format("there is no module {}; name its file too",
                                                                   quote(cell.type.substr(1)))
                                                     : fmt::format("{} is not supported", quote(cell.type)));
}

void Instance::add_submodule(const rtlil::Cell& cell, const rtlil::Module& module) {
  const std::string place = cell.attributes.text("src");
  const std::string name = quote(rtlil::source_name(cell.type));
  if (depth_ == kDeepestInstance)
    design_.sources.refuse(place,
                           fmt::format("instances of {} are nested over {} deep", name, kDeepestInstance));
  Ports connected;
  for (const auto& [port, signal] : cell.ports.all()) {
    if (signal.starts_with("$dummywireforinterface"))
      design_.sources.refuse(place, "Yosys cannot connect this interface; name the ports, as in `.bus(bus)`");
    const auto declared = std::ranges::find(module.wires, port, &rtlil::Declaration::name);
    if (declared == module.wires.end() || declared->position == 0)
      design_.sources.refuse(place, fmt::format("the module {} has no port {}", name, quote(port.substr(1))));
    connected[port.substr(1)] = read(signal);
  }
  Instance(design_, module, fmt::format("{}{}.", scope_, cell.name.substr(1)), depth_ + 1).build(connected);
}

void Instance::add_check(const rtlil::Cell& cell, Check::Kind kind) {
  const Literal enable = read_bit(cell.ports["EN"]);
  const bool is_clocked = cell.ports["EN"].starts_with("$formal$") && storage_.contains(enable.node());
  design_.netlist.checks.push_back(
      {kind, scope_, cell.name.starts_with('\\') ? std::string(cell.name.substr(1)) : "",
       cell.attributes.text("src"), enable, read_bit(cell.ports["A"]), is_clocked});
}

void Instance::add_free_value(const rtlil::Cell& cell) {
  const Bits nets = read(cell.ports["Y"]);
  const std::string declared = cell.attributes.text("reg");
  const auto wire = std::ranges::find(module_.wires, "\\" + declared, &rtlil::Declaration::name);
  const Variable& made = design_.netlist.variables.emplace_back(
      Variable{scope_ + (declared.empty() ? std::string(cell.type) : declared),
               cell.type == "$anyconst" ? Variable::Kind::declared : Variable::Kind::input,
               bits::fresh(logic_, nets.size()), wire != module_.wires.end() && wire->is_signed,
               cell.attributes.text("src")});
  drive(nets, made.bits);
}

Literal Instance::first_step() {
  if (design_.first_step) return *design_.first_step;
  const Literal flag = design_.first_step.emplace(logic_.add_variable());
  Netlist& netlist = design_.netlist;
  netlist.variables.push_back({"$initstate", Variable::Kind::helper, {flag}});
  netlist.blocks.push_back({.trigger = Block::Trigger::start, .writes = {{flag, kTrue, kTrue}}});
  netlist.blocks.push_back({.trigger = Block::Trigger::step, .writes = {{flag, kTrue, kFalse}}});
  return flag;
}

}  // namespace lockstep::verilog
