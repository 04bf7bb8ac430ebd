// Results for a person to read.
#pragma once

#include <ostream>

#include "frontend/report/report.hpp"
#include "frontend/report/trace_text.hpp"

namespace lockstep::report {

struct TextStyle {
  TraceStyle traces = {};
  bool colour = false;
};

// Writes the results of `check`, each as soon as it is given.
class CheckWriter {
 public:
  CheckWriter(std::ostream& out, TextStyle style) : out_(out), style_(style) {}

  // `index` is the property's place in the report.
  void write(std::size_t index, const PropertyResult& property);

  // The properties that are yet to be written, the warnings and the summary.
  void finish(const CheckReport& report);

 private:
  void write_evidence(const PropertyResult& property);

  std::ostream& out_;
  TextStyle style_;
  std::map<std::size_t, bool> written_;            // and whether that was with the count of initial states
  std::map<SharedTrace, std::string> first_user_;  // the property under which each trace was written
};

void write_fault(std::ostream& out, const FaultReport& fault, const TextStyle& style);
void write_explore(std::ostream& out, const ExploreResult& result, const Usage& usage);
void write_warning(std::ostream& out, const Warning& warning, const TextStyle& style);

}  // namespace lockstep::report
