// Has Yosys parse a design, apply its parameters, and turn its `if` and `case` statements into gates.
//
// No pass that optimises is run, since those take an undefined value for whichever suits them. No text of
// the user's is part of the script, and no file is written.
#pragma once

#include "engine/model/model.hpp"
#include "frontend/verilog/rtlil.hpp"
#include "frontend/verilog/sources.hpp"

namespace lockstep::verilog {

struct Translation {
  std::unique_ptr<const std::string> text;  // RTLIL, to which the next two refer
  rtlil::Modules modules;
  std::string_view top;
  std::vector<Warning> warnings;
};

// Heeds `top`, `constants` and `halt`. Throws InputError, rtlil::Malformed or Halted.
Translation translate(const Sources& sources, const ReadOptions& options);

}  // namespace lockstep::verilog
