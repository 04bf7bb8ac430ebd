// Adds one instance of a module to a netlist whose nets are yet to be joined to their drivers.
#pragma once

#include <unordered_map>

#include "frontend/verilog/memory.hpp"
#include "frontend/verilog/rtlil.hpp"
#include "frontend/verilog/sources.hpp"
#include "frontend/verilog/wiring.hpp"

namespace lockstep::verilog {

// What the instances of a design share.
struct Elaboration {
  // A wire that the user declared, in one instance.
  struct NamedWire {
    std::string name;
    const rtlil::Declaration* declaration;
    Bits nets;
    Variable::Kind if_undriven;
  };

  const rtlil::Modules& modules;
  const Sources& sources;
  const Halt& halt;
  Netlist netlist = {};
  Wiring wiring = {};
  std::vector<NamedWire> named = {};
  std::optional<Literal> first_step = {};  // `$initstate`
};

// Makes a variable of each run of `bits` that are not constant, named as that part of the wire.
void add_variables(Netlist& netlist, const std::string& name, const rtlil::Declaration& wire,
                   const Bits& bits, Variable::Kind kind, const std::string& place);

class Instance {
 public:
  // `scope` is the prefix of its names, and is empty for the top module.
  Instance(Elaboration& design, const rtlil::Module& module, std::string scope, std::size_t depth = 0);

  // `connected` has the outer nets by the names of ports, without the backslash. Throws InputError.
  using Ports = std::map<std::string_view, Bits>;
  void build(const Ports& connected);

 private:
  // instance.cpp
  void declare(const rtlil::Declaration& wire, const Ports& connected);
  void declare_memory(const rtlil::Declaration& memory);
  void add_cell(const rtlil::Cell& cell);
  void add_operator(const rtlil::Cell& cell);
  void add_submodule(const rtlil::Cell& cell, const rtlil::Module& module);
  void add_check(const rtlil::Cell& cell, Check::Kind kind);
  void add_free_value(const rtlil::Cell& cell);
  Literal first_step();
  Bits read(std::string_view signal);
  Literal read_bit(std::string_view signal) { return read(signal).at(0); }
  void drive(const Bits& nets, const Bits& values);
  const Memory& memory_called(std::string_view name) const;

  // registers.cpp
  void add_process(const rtlil::Process& process);
  void add_latch(const rtlil::Cell& cell);
  void add_memory_contents();
  void name_registers();
  Block block_for(const rtlil::Trigger& trigger, const std::string& place);

  // The bit that a process or a latch keeps for a net.
  struct Storage {
    Literal stored;
    bool is_latch = false;
    const rtlil::Fields* attributes = nullptr;
  };

  Elaboration& design_;
  Aig& logic_;
  const rtlil::Module& module_;
  std::string scope_;
  std::size_t depth_;
  std::unordered_map<std::string_view, Bits> nets_;
  std::map<std::string, Memory, std::less<>> memories_;
  std::map<std::string_view, const rtlil::Process*> first_writers_;  // by memory
  std::unordered_map<std::uint32_t, Storage> storage_;               // by the node of the net
};

}  // namespace lockstep::verilog
