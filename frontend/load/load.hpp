// Chooses the reader for a model, and the properties that were asked for.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/model/model.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep {

enum class Format : std::uint8_t { csm, smv, aiger, verilog };

// The format that a name such as `smv` or `AIG` stands for.
std::optional<Format> format_named(std::string name);

// The format `named`, or if that is empty the one that the extension of `path` tells. Throws InputError.
Format format_of(const std::string& path, const std::string& named);

// Throws InputError, or Halted if the halt flag is raised.
std::unique_ptr<Model> load(const std::string& name, std::string_view bytes, Format format,
                            const ReadOptions& options);

// The properties that `names` call for, singly or by family, in file order. No names call for all.
// Throws InputError at a name that fits none.
std::vector<Property> select_properties(const Model& model, const std::string& model_name,
                                        std::span<const std::string> names);

}  // namespace lockstep
