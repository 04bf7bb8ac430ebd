// Reads NuSMV's language.
//
// The text is parsed (syntax/) and its modules are expanded (instantiate.hpp). Expressions become gates
// (eval/), and the assignments and constraints (constraints.hpp) a circuit (circuit_builder.hpp). The
// properties become specifications of that circuit (properties.hpp).
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/circuit/netlist/circuit.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::smv {

struct Compiled {
  circuit::Circuit circuit;
  std::vector<circuit::Specification> specs;
  std::vector<Warning> warnings;
  std::uint64_t fingerprint = 0;
};

// Both throw InputError, or Halted if the halt flag is raised. A constant in `options` replaces a DEFINE
// of the top module that is a plain integer.
Compiled compile(const std::string& name, std::string_view bytes, const ReadOptions& options);
std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options);

}  // namespace lockstep::smv
