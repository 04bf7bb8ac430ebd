// Reads a model in the .csm language; docs/language.md defines it.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "engine/model/model.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::csm {

// The result is an ExtendedModel if the model has data, and else a CsmModel.
std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options);

}  // namespace lockstep::csm
