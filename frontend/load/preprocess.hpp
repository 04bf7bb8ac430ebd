// Runs the system's C preprocessor on a model, and keeps the way back to the user's lines.
#pragma once

#include "frontend/source/read_options.hpp"
#include "frontend/source/source.hpp"

namespace lockstep {

struct Preprocessed {
  std::string text;     // UTF-8
  ReadOptions options;  // with the origins of the lines, and without the constants that became macros
};

// Files are included from the folder of `name`. A constant that the text does not set with `:=` becomes a
// macro. Throws InputError, or Halted if the halt flag is raised.
Preprocessed preprocess(const std::string& name, std::string_view bytes, const ReadOptions& options);

}  // namespace lockstep
