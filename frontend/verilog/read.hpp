// Reads Verilog and SystemVerilog, with the help of the program Yosys.
//
// Yosys parses the files (yosys.hpp) and writes their modules (rtlil.hpp). Those are flattened to gates
// (elaborate.hpp) and cut down to what matters (prune.hpp). The clocks then decide what a step is
// (steps.hpp), and the checks become properties of the circuit (properties.hpp).
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "engine/model/model.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::verilog {

// A constant in `options` sets a parameter of the top module, or defines a macro that the files test for.
std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options);

}  // namespace lockstep::verilog
