// The stated limits of the .csm reader; docs/language.md lists them.
#pragma once

#include <cstdint>
#include <string>

namespace lockstep::csm {

struct SizeLimit {
  std::uint64_t most;
  const char* of;

  [[nodiscard]] std::string refusal() const {
    std::string digits = std::to_string(most);
    for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
    return "this goes past the limit of " + digits + " " + of;
  }
};

inline constexpr SizeLimit kTokenLimit{10'000'000, "words and symbols in a file"};
inline constexpr SizeLimit kNameLengthLimit{255, "bytes in a name"};
inline constexpr SizeLimit kNestingLimit{1'000, "levels of nesting"};
inline constexpr SizeLimit kIndexLimit{16, "indices in a list"};
inline constexpr SizeLimit kTickLimit{1'000'000, "ticks in a bounded operator"};
inline constexpr SizeLimit kTableLimit{100'000, "entries in a table"};

inline constexpr SizeLimit kAutomatonLimit{100'000, "automata"};
inline constexpr SizeLimit kStateLimit{20'000'000, "local states"};
inline constexpr SizeLimit kArcLimit{50'000'000, "arcs"};
inline constexpr SizeLimit kNameLimit{1'000'000,
                                      "inputs, signals, defines, variables and state declarations"};
inline constexpr SizeLimit kBitLimit{1'000'000, "bits in variables and integer inputs"};
inline constexpr SizeLimit kAssignmentLimit{1'000'000, "assignments after expansion"};
inline constexpr SizeLimit kEmissionLimit{1'000'000, "emitted signals that depend on variables"};
inline constexpr SizeLimit kCheckLimit{1'000'000, "checks of ranges, indices and divisors"};
inline constexpr SizeLimit kNamedStateLimit{1'000'000, "local states that properties name"};
inline constexpr SizeLimit kEmitSetLimit{1'000'000, "different sets of emitted signals"};
inline constexpr SizeLimit kPropertyLimit{100'000, "properties and fairness constraints"};
inline constexpr SizeLimit kPropertyTextLimit{64'000'000, "bytes of expanded property text"};
inline constexpr SizeLimit kGateLimit{2'000'000, "Boolean operators after expansion"};
inline constexpr SizeLimit kTemporalLimit{250'000, "temporal subformulas after expansion"};
inline constexpr SizeLimit kRangeLimit{20'000'000, "values in one list of ranges"};
inline constexpr SizeLimit kStepLimit{500'000'000, "steps to expand a model"};

}  // namespace lockstep::csm
