// What a run found and what it cost, as plain data.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/model/model.hpp"

namespace lockstep {

enum class Verdict : std::uint8_t { holds, fails, unknown };

// Peak bytes by purpose. The peaks need not coincide.
struct Bytes {
  std::uint64_t states = 0;
  std::uint64_t arcs = 0;
  std::uint64_t worklist = 0;
  std::uint64_t scratch = 0;
  std::uint64_t checker = 0;
  std::uint64_t disk = 0;
};

// The cost of one search. Properties that shared a search report the same figures.
struct Cost {
  std::uint64_t states_stored = 0;
  std::uint64_t arcs_stored = 0;
  std::uint64_t states_expanded = 0;  // preserved and skipped, with repeats; a leap counts all its steps
  double seconds = 0;
  Bytes bytes;
};

struct PropertyResult {
  std::string name;
  std::size_t line = 0;
  std::string formula;
  Verdict verdict = Verdict::unknown;
  std::string reduction;  // the rule that was used
  std::string reason;     // why that rule, or why undecided
  Cost cost;
  std::optional<Trace> trace;
  std::string remark;  // about the evidence, such as the state that a quantifier picked; often empty
};

struct CheckResult {
  std::vector<PropertyResult> properties;
  std::vector<Warning> warnings;
  Bytes bytes;  // the greatest over all searches
};

struct ExploreResult {
  Census census;
  std::string reason;  // why it is not complete
  Bytes bytes;
};

// A graph small enough to draw or export.
struct Drawing {
  struct Node {
    bool initial = false;
    bool skipped = false;
    std::vector<bool> labels;
  };
  struct Arc {
    std::size_t from = 0;
    std::size_t to = 0;
    bool skipped = false;  // an arc of the full graph that the reduced graph lacks
  };

  std::vector<Node> nodes;
  std::vector<Arc> arcs;
  Trace states;  // step i describes node i; there are no inputs
  std::string reduction;
  std::string reason;
};

}  // namespace lockstep
