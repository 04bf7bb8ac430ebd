// Results for a person to read.
#pragma once

#include <ostream>

#include "frontend/report/report.hpp"
#include "frontend/report/trace_text.hpp"

namespace lockstep::report {

struct TextStyle {
  Folding folding = Folding::folded;
  bool colour = false;
};

void write_check(std::ostream& out, const CheckReport& report, const TextStyle& style);
void write_explore(std::ostream& out, const ExploreResult& result, const Usage& usage);
void write_warning(std::ostream& out, const Warning& warning, const TextStyle& style);

}  // namespace lockstep::report
