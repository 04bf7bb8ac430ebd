// The verdicts as JUnit XML, which CI servers display.
//
// Those servers count a skipped test as a success. So whatever is not known to hold is a failure or an error.
#pragma once

#include <ostream>
#include <string>

#include "frontend/report/report.hpp"
#include "frontend/report/trace_text.hpp"

namespace lockstep::report {

// One test case for each property, and one named `(model)` for a fault or a run without verdicts.
void write_junit(std::ostream& out, const CheckReport& report, const TraceStyle& traces);

// For a run that has no result. `type` is a word for the cause.
void write_junit_error(std::ostream& out, const std::string& model, const std::string& type,
                       const std::string& message);

}  // namespace lockstep::report
