// The warning about local states that never occur.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace lockstep {

// Adds one to `warnings` unless all `states` of the automaton occur.
void warn_of_unreached(const std::string& automaton, std::size_t states,
                       const std::function<bool(std::uint32_t)>& occurs,
                       const std::function<std::string(std::uint32_t)>& name_of,
                       std::vector<std::string>& warnings);

}  // namespace lockstep
