// What every reader is told besides the file's name and bytes.
//
// Each format's folder has a `read.hpp` that declares, in a namespace of that folder's name,
//   std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions&);
// which throws InputError, or Halted if the halt flag is raised.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "frontend/source/source.hpp"
#include "storage/halt.hpp"

namespace lockstep {

struct ReadOptions {
  std::map<std::string, std::int64_t> constants;  // overrides; one that the model lacks is an error
  std::vector<std::string> formulas;              // if any, they replace the file's properties
  std::string encoding;
  const Halt* halt = nullptr;

  // These are for SMV.
  std::string top = {};                  // the module to start from; empty for `main`
  bool preprocess = false;               // `load` runs the C preprocessor first
  std::vector<LineOrigin> origins = {};  // of the lines, once it has
};

}  // namespace lockstep
