// A trace turned on its side: one lane for each variable, signal and input, with the steps where it changes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/model/trace.hpp"

namespace lockstep::report {

struct Lane {
  enum class Kind : std::uint8_t { state, signal, input };

  struct Change {
    std::uint32_t step;
    std::uint32_t value;  // an index into `values`
  };

  std::string name;
  Kind kind = Kind::state;
  std::vector<std::string> values;  // `0` and `1` for a signal; empty where an input was given no value
  std::vector<Change> changes;      // the first is at step 0
};

// The variables first. Signals and inputs that are never true have no lane.
std::vector<Lane> lanes_of(const Trace& trace);

}  // namespace lockstep::report
