// Has each engine decide the properties on its own, to see that all agree.
#pragma once

#include "engine/run/context.hpp"

namespace lockstep {

// Thrown when two engines give different verdicts, which is a fault in Lockstep.
class Disagreement : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

// `results` are those of `properties`. Each gets the names of the runs that agree. With a deadline, each run
// gets an equal part of the time that is left.
void cross_check(const Model& model, std::span<const Property> properties, const Options& options,
                 std::span<PropertyResult> results);

}  // namespace lockstep
