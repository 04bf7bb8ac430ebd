// The gates of Yosys's combinational cells, which are Verilog's operators with their widths worked out.
//
// Where Verilog gives `x`, as for a division by zero, the result is a new variable.
#pragma once

#include <optional>
#include <string_view>

#include "engine/logic/bitvector.hpp"

namespace lockstep::verilog {

struct Operands {
  Bits a;
  Bits b;
  Bits select;
  bool a_signed = false;
  bool b_signed = false;
  std::size_t width = 0;        // of the result
  Literal unselected = kFalse;  // no bit of `select` is true
};

// Nothing if `type`, such as `$add`, is not such a cell.
std::optional<Bits> apply_operator(Aig& logic, std::string_view type, const Operands& in);

}  // namespace lockstep::verilog
