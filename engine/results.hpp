// What a run found and what it cost, as plain data.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/logic/natural.hpp"
#include "engine/model/model.hpp"

namespace lockstep {

enum class Verdict : std::uint8_t { holds, fails, unknown };

enum class EngineKind : std::uint8_t { explicit_states, bdd, bmc, ic3 };

inline constexpr auto kEngineNames = std::to_array<std::string_view>({"explicit", "bdd", "bmc", "ic3"});
inline std::string_view name_of(EngineKind kind) { return kEngineNames[static_cast<std::size_t>(kind)]; }

// Peak bytes by purpose. The peaks need not coincide.
struct Bytes {
  std::uint64_t states = 0;
  std::uint64_t arcs = 0;
  std::uint64_t worklist = 0;
  std::uint64_t scratch = 0;
  std::uint64_t checker = 0;
  std::uint64_t disk = 0;

  void raise_to(const Bytes& other) {
    for (const auto field :
         {&Bytes::states, &Bytes::arcs, &Bytes::worklist, &Bytes::scratch, &Bytes::checker, &Bytes::disk})
      this->*field = std::max(this->*field, other.*field);
  }
};

// The cost of one search. Properties that shared a search report the same figures.
struct Cost {
  std::uint64_t states_stored = 0;
  std::uint64_t arcs_stored = 0;
  std::uint64_t states_expanded = 0;  // preserved and skipped, with repeats; a leap counts all its steps
  double seconds = 0;
  Bytes bytes;
};

// A further path, where one cannot show a verdict.
struct Branch {
  std::string formula;   // the subformula that it is about
  bool holds = false;    // whether it shows that to be true or false
  std::size_t from = 0;  // the step of its parent at which it starts
  SharedTrace trace;     // its first step has the state of that step
  std::vector<Branch> branches = {};
};

// The initial states at which a CTL property is asked.
struct InitialStates {
  std::uint64_t total = 0;
  std::uint64_t satisfying = 0;
};

struct PropertyResult {
  std::string name;
  std::size_t line = 0;
  std::string formula;
  std::string reading;        // as in Property
  bool counts_ticks = false;  // likewise
  Verdict verdict = Verdict::unknown;
  std::string value;  // of a delay: a number, `infinity` or `undefined`; otherwise empty
  EngineKind engine = EngineKind::explicit_states;
  std::vector<std::string> confirmed_by;  // the runs of a cross-check that agree
  std::string reduction;                  // the rule that was used
  std::string reason;                     // why that rule, or why undecided
  Cost cost;
  SharedTrace trace;
  std::vector<Branch> branches;
  std::optional<InitialStates> initial_states;  // if there are several, and they were cheap to count
  std::string remark;  // about the evidence, such as the state that a quantifier picked; often empty
};

// A mistake in the model that showed while it ran.
struct FaultReport {
  std::string message;  // complete, with its location and the value at fault
  SharedTrace trace;    // to the state in which it happens; null if that is not known, or is no state
};

struct CheckResult {
  std::vector<PropertyResult> properties;
  std::vector<Warning> warnings;
  Bytes bytes;  // the greatest over all searches
  std::optional<FaultReport> fault = {};
};

struct ExactSize {
  Natural states;
  Natural arcs;
  Natural terminal_states;
  Natural deadlocks;
};

struct ExploreResult {
  GraphSize graph_size;  // its counts stop at 2^64 - 1
  std::string reason;    // why it is not complete
  Bytes bytes;
  Limit limit = Limit::none;
  EngineKind engine = EngineKind::explicit_states;
  std::optional<ExactSize> exact = {};  // if they may have to

  [[nodiscard]] ExactSize exact_size() const {
    return exact.value_or(ExactSize{Natural(graph_size.states), Natural(graph_size.arcs),
                                    Natural(graph_size.terminal_states), Natural(graph_size.deadlocks)});
  }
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
  std::vector<std::string> label_texts;  // what each label of a node says; empty if that is not known
  Trace states;                          // step i describes node i; there are no inputs
  std::string reduction;
  std::string reason;
};

}  // namespace lockstep
