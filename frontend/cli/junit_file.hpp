// The file of `--junit`, for a run that has no verdicts to put there.
//
// A CI job may find the file of an earlier run. So one with an error takes its place as soon as a run starts,
// or fails to start.
#pragma once

#include <string>

#include "frontend/cli/arguments.hpp"

namespace lockstep::cli {

// After the outputs have been vetted. Devices and pipes get only the final file.
void write_junit_of_start(const Arguments& arguments);

// The command line may be at fault, so a file that is there is replaced only if it is XML or empty.
void write_junit_of_error(const Arguments& arguments, const std::string& type, const std::string& message);

}  // namespace lockstep::cli
