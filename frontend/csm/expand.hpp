// From the text of a .csm file to a network and its formulas: parse, resolve, lay out, then fold each
// declaration in the order of the file.
#pragma once

#include <string>
#include <vector>

#include "engine/csm/network.hpp"
#include "engine/extended/data.hpp"
#include "engine/model/model.hpp"
#include "frontend/source/read_options.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::csm {

struct Expansion {
  Network network;
  extended::Data data;
  std::optional<Ears> ears;
  std::vector<Formula> fairness;
  std::vector<Property> properties;
  std::vector<std::string> warnings;
};

// Throws InputError, or Halted if the halt flag is raised.
Expansion expand(const Source& source, const ReadOptions& options);

// Formulas over signals whose values come from elsewhere. The network has their wires and gates, and no
// automaton. Throws InputError.
Expansion expand_formulas(std::span<const std::string> signals, std::span<const std::string> fairness,
                          std::vector<std::string> properties);

}  // namespace lockstep::csm
