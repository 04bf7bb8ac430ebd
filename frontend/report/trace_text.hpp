// A trace for reading: one row for each step, with only what changed.
//
// A step is quiet if its signals and inputs stay as they were, no atom of the property changes, and its
// values only count, as from `Work[3]` to `Work[4]`. A long run of quiet steps that count alike is one row,
// with their net change. What is hidden does not count, and a run in which nothing else changes is one row
// however short it is.
#pragma once

#include <ostream>
#include <span>
#include <string>
#include <vector>

#include "engine/model/trace.hpp"
#include "frontend/report/selection.hpp"

namespace lockstep::report {

enum class Folding : std::uint8_t { folded, every_step };

struct TraceStyle {
  Folding folding = Folding::folded;
  Selection selection = {};
};

// A folded trace that is still very long loses its middle, and says so. Steps are numbered from
// `first_number`.
void write_trace(std::ostream& out, const Trace& trace, const TraceStyle& style,
                 std::size_t first_number = 0);

// Writes `head` and then `words`, wrapped so that they stay to the right of it.
void write_row(std::ostream& out, const std::string& head, std::span<const std::string> words);

}  // namespace lockstep::report
