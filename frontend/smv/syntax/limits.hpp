// The sizes past which a model is refused. docs/smv.md states them.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/logic/integer.hpp"

namespace lockstep::smv {

inline constexpr std::size_t kMaxTokens = 20'000'000;  // in the file, and again with modules expanded
inline constexpr std::size_t kMaxNesting = 100'000;    // brackets and `case` within one another
inline constexpr std::size_t kMaxTemporalNesting = 500;
inline constexpr std::size_t kMaxPslParts = 100'000;    // of one property, with `forall` written out
inline constexpr std::size_t kMaxStructureDepth = 100;  // modules within modules, arrays within arrays
inline constexpr std::size_t kMaxNames = 1'000'000;     // variables, elements, defines and instances
inline constexpr std::size_t kMaxVariableBits = 1'000'000;
inline constexpr std::size_t kMaxGates = 10'000'000;
inline constexpr std::size_t kMaxAlternatives = 20'000'000;  // that `case`, sets and indices give in all
inline constexpr std::int64_t kMaxWordWidth = 1024;

}  // namespace lockstep::smv
