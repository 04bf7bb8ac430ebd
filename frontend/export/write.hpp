// Writes a circuit and its claims for another checker.
#pragma once

#include <ostream>

#include "engine/export.hpp"

namespace lockstep::exporting {

// Moves the claims whose text would be too long to the omissions.
void omit_long_formulas(ExportedCircuit& circuit);

void write_smv(std::ostream& out, const ExportedCircuit& circuit);

// In version 1.9, with the bad states before the justice properties.
void write_aiger(std::ostream& out, const ExportedCircuit& circuit, bool binary);

}  // namespace lockstep::exporting
