// RTLIL, the text in which Yosys writes a design, as far as it is left once processes have only their
// triggers.
//
// Everything refers to the text. A name starts with `\` if the user gave it, and with `$` if Yosys did.
// Signals stay text until a module is instantiated.
#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "storage/halt.hpp"

namespace lockstep::verilog::rtlil {

// The text is not what this reader knows.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Attributes, parameters or ports. There are few, so they are searched in order.
class Fields {
 public:
  using Field = std::pair<std::string_view, std::string_view>;

  void add(std::string_view name, std::string_view value) { all_.emplace_back(name, value); }
  [[nodiscard]] const std::vector<Field>& all() const { return all_; }

  // `name` lacks the backslash. The value is empty if there is none.
  std::string_view operator[](std::string_view name) const;
  [[nodiscard]] std::int64_t number(std::string_view name) const;
  [[nodiscard]] bool flag(std::string_view name) const { return number(name) != 0; }
  [[nodiscard]] std::string text(std::string_view name) const;

 private:
  std::vector<Field> all_;
};

enum class Direction : std::uint8_t { none, input, output, inout };

// A wire, or a memory of `size` words whose first has the address `offset`.
struct Declaration {
  std::string_view name;
  Fields attributes;
  std::size_t width = 1;
  std::size_t size = 0;
  std::int64_t offset = 0;
  bool ascending = false;  // declared as [0:7]
  bool is_signed = false;
  Direction direction = Direction::none;
  std::int64_t position = 0;  // among the ports
};

struct Cell {
  std::string_view type;
  std::string_view name;
  Fields attributes;
  Fields parameters;
  Fields ports;
};

struct Assignment {
  std::string_view target;
  std::string_view value;
};

struct MemoryWrite {
  std::string_view memory;
  std::string_view address;
  std::string_view data;
  std::string_view enable;
};

struct Trigger {
  std::string_view kind;  // `posedge`, `negedge`, `high`, `low`, `global` or `always`
  std::string_view signal;
  std::vector<Assignment> updates;
  std::vector<MemoryWrite> writes;
};

struct Process {
  Fields attributes;
  std::vector<Trigger> triggers;  // the levels come first, by falling priority
};

struct Module {
  Fields attributes;
  std::vector<Declaration> wires;
  std::vector<Declaration> memories;
  std::vector<Cell> cells;
  std::vector<Process> processes;
  std::vector<Assignment> connections;
};

using Modules = std::map<std::string_view, Module>;

// All of these throw Malformed.
Modules parse(std::string_view text, const Halt& halt);

// A constant, or bits of one wire.
struct Chunk {
  std::string digits;  // lowest first; each is `0`, `1` or undefined
  std::string_view wire = {};
  std::size_t first = 0;
  std::size_t width = SIZE_MAX;  // the whole wire
};

// Lowest first.
std::vector<Chunk> chunks_of(std::string_view signal);
std::string digits_of(std::string_view constant);

// What the user calls a module, whatever its parameters.
std::string_view source_name(std::string_view module);

}  // namespace lockstep::verilog::rtlil
