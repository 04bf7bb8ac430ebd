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

  // Expressions of any type, which may read inputs. Traces show each after the defines, named by its text.
  // They change neither the packed states of Model::whole nor its steps.
  std::vector<std::string> watches = {};

  std::string top = {};  // the module to start from; empty for SMV's `main`, or for Verilog's only root
  std::vector<std::string> further_files = {};  // of a Verilog design

  // These are for SMV.
  bool preprocess = false;               // `load` runs the C preprocessor first
  std::vector<LineOrigin> origins = {};  // of the lines, once it has
};

}  // namespace lockstep
