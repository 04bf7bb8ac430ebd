// A caller's own transition system, as a model of the engine.
//
// Its formulas are in the .csm language, with the propositions as signals.
#pragma once

#include <memory>

#include "engine/model/model.hpp"
#include "frontend/api/lockstep/lockstep.hpp"

namespace lockstep {

// Throws InputError.
std::unique_ptr<Model> supplied_model(std::shared_ptr<const api::System> system,
                                      const std::vector<api::Property>& properties,
                                      const std::vector<std::string>& fair);

}  // namespace lockstep
