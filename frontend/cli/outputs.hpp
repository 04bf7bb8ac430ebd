// The files and folders that a command writes.
#pragma once

#include <functional>
#include <ostream>
#include <string>

#include "frontend/cli/arguments.hpp"

namespace lockstep::cli {

// Throws InputError now, before a long run, if an output could not be written afterwards, or would replace
// a model or another output. It makes the spill and checkpoint folders, and leaves files as they are.
void vet_outputs(const Arguments& arguments);

// Whether some file is sent to standard output, in place of the usual report.
bool takes_standard_output(const Arguments& arguments);

// Returns false, having said why, if the file could not be written; an older one then stays. An empty path
// asks for no file.
bool write_output(const std::string& path, const std::function<void(std::ostream&)>& write);

}  // namespace lockstep::cli
