// Reads a circuit in AIGER 1.9, text or binary; the header tells which.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "engine/model/model.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::aiger {

std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options);

}  // namespace lockstep::aiger
