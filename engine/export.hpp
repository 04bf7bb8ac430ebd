// A model and its properties as one circuit, in the terms that other checkers know.
//
// They know no ears and no strong fairness, so those are built into the constraints and the formulas.
#pragma once

#include "engine/options.hpp"

namespace lockstep {

struct ExportedCircuit {
  struct Claim {
    std::string name;
    std::optional<Literal> bad = {};            // no reachable state makes it true, whatever the inputs
    Literals unfair = {};                       // or no path makes all of these true infinitely often
    Formula formula = nullptr;                  // or this is true, with the literals of `gates` as its atoms
    Property::Kind kind = Property::Kind::ctl;  // of that formula
  };

  GateSystem gates;  // without probes
  FairnessConstraints<Literal> fairness;
  std::vector<Claim> claims;
  std::vector<std::string> omissions;  // the properties that could not be written, each with the reason
};

// For SMV: its start reads only latches, and its formulas have only the operators of CTL or LTL.
ExportedCircuit export_with_formulas(const Model& model, std::span<const Property> properties,
                                     const Options& options);

// For AIGER: it has no formulas, fairness or constraints on steps, and its start only fixes some latches.
ExportedCircuit export_with_monitors(const Model& model, std::span<const Property> properties,
                                     const Options& options);

}  // namespace lockstep
