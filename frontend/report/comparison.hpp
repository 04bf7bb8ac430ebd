// The same check with and without reduction, side by side.
#pragma once

#include <ostream>
#include <span>
#include <string>
#include <vector>

#include "frontend/report/json_writer.hpp"
#include "frontend/report/report.hpp"

namespace lockstep::report {

// The exact size of the full graph, in decimal.
struct FullGraph {
  std::string states;
  std::string arcs;
};

struct Comparison {
  std::string point;  // `N=3` in a sweep, else empty
  CheckReport full;
  CheckReport reduced;
  std::optional<FullGraph> full_graph = {};  // only if the full run hit a limit
};

// The properties that hold on one side and fail on the other. There should never be any.
std::vector<std::string> disagreements(const Comparison& comparison);

// A property is decided if either side decided it.
Verdict overall(const Comparison& comparison);

// In a few sentences: whether the verdicts agree, and what reduction saved or cost.
std::string conclusion(const Comparison& comparison);

void write_comparison(std::ostream& out, const Comparison& comparison);

// One row for each property at each point.
void write_csv(std::ostream& out, std::span<const Comparison> comparisons);

// Everything but the two sides themselves.
void add_savings(JsonWriter& json, const Comparison& comparison);

}  // namespace lockstep::report
