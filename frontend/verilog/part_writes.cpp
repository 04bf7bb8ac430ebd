#include "frontend/verilog/part_writes.hpp"

#include <set>

namespace lockstep::verilog {
namespace {

// The wires that stand just below constant zeros in some signal of the module.
std::set<std::string_view> padded_wires(const rtlil::Module& module) {
  std::set<std::string_view> padded;
  const auto scan = [&](std::string_view signal) {
    if (!signal.starts_with('{')) return;
    const std::vector<rtlil::Chunk> chunks = rtlil::chunks_of(signal);
    for (std::size_t i = 0; i + 1 < chunks.size(); ++i) {
      if (!chunks[i].wire.empty() && chunks[i + 1].digits.starts_with('0')) padded.insert(chunks[i].wire);
    }
  };
  for (const rtlil::Assignment& connection : module.connections) scan(connection.value);
  for (const rtlil::Cell& cell : module.cells) {
    for (const auto& [port, signal] : cell.ports.all()) scan(signal);
  }
  return padded;
}

// Whether a statement assigns to `m[..][..:..]`, with an operator whose result depends on the width.
bool needs_width(std::string_view statement) {
  std::string outline;  // without blanks, and with only the colons of what is in brackets or braces
  for (int depth = 0; const char c : statement) {
    depth -= c == ']' || c == '}' ? 1 : 0;
    if (c > ' ' && (depth == 0 || c == ':')) outline += c;
    depth += c == '[' || c == '{' ? 1 : 0;
  }
  const std::size_t at = std::min(outline.find("][:]<="), outline.find("][:]="));
  if (at == std::string::npos) return false;
  return outline.find_first_of("~+-*", at) != std::string::npos ||
         outline.find("<<", at) != std::string::npos;
}

}  // namespace

void refuse_narrow_part_writes(const rtlil::Modules& modules, const Sources& sources) {
  for (const auto& [name, module] : modules) {
    if (module.memories.empty()) continue;
    const std::set<std::string_view> padded = padded_wires(module);
    for (const rtlil::Cell& cell : module.cells) {
      const std::string place = cell.attributes.text("src");
      if (!padded.contains(cell.ports["Y"]) || !needs_width(sources.between_semicolons(place))) continue;
      sources.refuse(
          place,
          "Yosys would compute this in fewer bits than the part of the memory that it is written to; "
          "assign it to a wire of that width first");
    }
  }
}

}  // namespace lockstep::verilog
