// Reads back the JSON that a command printed.
#pragma once

#include <istream>
#include <string>
#include <vector>

#include "frontend/report/report.hpp"

namespace lockstep::report {

// One report for `check`, and one for each side of `compare`. The walk of `simulate` comes as the trace of
// a warning. Members that are absent keep their defaults. Throws InputError, which mentions `name`,
// or which is the error that the command reported.
std::vector<CheckReport> read_saved(std::istream& in, const std::string& name);
std::vector<CheckReport> read_saved_file(const std::string& path);

}  // namespace lockstep::report
