// A trace turned on its side: one lane for each variable, define, signal and input, with the steps where it
// changes.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "engine/model/trace.hpp"

namespace lockstep::report {

// Its texts lie in the trace.
struct Lane {
  enum class Kind : std::uint8_t { state, signal, input, define };

  struct Change {
    std::uint32_t step;
    std::uint32_t value;  // an index into `values`
  };

  std::string_view name;
  Kind kind = Kind::state;
  std::vector<std::string_view> values;  // `0` and `1` for a signal; empty where there is no value
  std::vector<Change> changes;           // the first is at step 0
};

// The variables first. Signals and inputs that are never true have no lane, and a define that is a signal too
// has only that one.
std::vector<Lane> lanes_of(const Trace& trace);

// The input `name=value` in two; a Boolean, whose name may hold any text, has the value 1.
std::pair<std::string_view, std::string_view> split_input(std::string_view text);

}  // namespace lockstep::report
