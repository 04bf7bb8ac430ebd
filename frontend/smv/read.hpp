// Reads the synchronous part of NuSMV's language.
//
// The text is parsed (parser.hpp) and its modules are expanded (instantiate.hpp). Expressions become gates
// (evaluator.hpp), assignments and constraints become rules (rules.hpp), the rules a circuit (machine.hpp),
// and the properties claims about it (claims.hpp).
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/circuit/circuit.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::smv {

struct Compiled {
  circuit::Circuit circuit;
  std::vector<circuit::Claim> claims;
  std::vector<Warning> warnings;
  std::uint64_t fingerprint = 0;
};

// Both throw InputError, or Halted if the halt flag is raised. A constant in `options` replaces a DEFINE
// of `main` that is a plain integer.
Compiled compile(const std::string& name, std::string_view bytes, const ReadOptions& options);
std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options);

}  // namespace lockstep::smv
