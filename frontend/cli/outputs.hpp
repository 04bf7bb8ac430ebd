// The files and folders that a command writes.
#pragma once

#include <functional>
#include <ostream>
#include <string>

#include "engine/model/driver.hpp"
#include "frontend/cli/arguments.hpp"

namespace lockstep::cli {

// The message for an output that is refused, or that fails.
std::string cannot_write(const std::string& path, const std::string& cause);

// Throws InputError now, before a long run, if an output could not be written afterwards, or would replace
// a model or another output. It makes the spill and checkpoint folders, and leaves files as they are.
void vet_outputs(const Arguments& arguments);

// Throws InputError if `--show` or `--hide` names something that the model lacks.
void vet_selection(const Arguments& arguments, const Driver& driver);

// Whether some file is sent to standard output, in place of the usual report.
bool takes_standard_output(const Arguments& arguments);

// Returns false, having said why, if the file could not be written; an older one then stays. An empty path
// asks for no file.
bool write_output(const std::string& path, const std::function<void(std::ostream&)>& write);

}  // namespace lockstep::cli
