// Names that any checker reads: letters, digits and underscores, each used once.
#pragma once

#include <set>
#include <string>

#include "engine/model/gate_system.hpp"

namespace lockstep::exporting {

class Names {
 public:
  // As much like `wanted` as it can be.
  std::string fresh(std::string_view wanted);

 private:
  std::set<std::string> taken_;
  std::map<std::string, std::size_t> repeats_;
};

// The name of each latch, with its bit if its word has several.
std::vector<std::string> latch_names(const GateSystem& gates);

}  // namespace lockstep::exporting
