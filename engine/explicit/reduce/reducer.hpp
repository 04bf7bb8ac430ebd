// Successor generation and reduction, fused: from preserved states to the targets of their reduced arcs.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "engine/explicit/reduce/sketch.hpp"
#include "engine/model/system.hpp"
#include "storage/budget.hpp"

namespace lockstep {

enum class Rule : std::uint8_t {
  none,
  chains,           // forced invisible runs are skipped; a branching rule
  paper_trace,      // the paper's rule as it stands
  paper_branching,  // the paper's rule, where the skipped state is bisimilar to one that stays
};

// How a rule is applied for the time being. It changes only between levels of the search.
struct ReductionConfig {
  Visibility visibility;
  Labels ranged = 0;         // restriction iv: the range of a quantifier, skipped only by restriction v
  bool absorb = true;        // restriction v may be used; not where a root's own successors are asked about
  bool chains = false;       // follow forced runs
  bool joins = false;        // do not store a state that seems to have one predecessor
  unsigned sample_bits = 0;  // an open run stops at one state in 2^this
  bool remember = false;     // runs merge, so their ends are remembered
  bool rhombi = true;        // a root that bypasses states spares the arcs that close a rhombus

  bool operator==(const ReductionConfig&) const = default;
};

// Counts of work.
struct SearchStatistics {
  std::uint64_t stored = 0;
  std::uint64_t reduced_arcs = 0;
  std::uint64_t roots = 0;         // states taken from the worklist
  std::uint64_t arcs = 0;          // of the full graph, from the roots
  std::uint64_t forced_roots = 0;  // those with one successor
  std::uint64_t terminal = 0;
  std::uint64_t deadlocks = 0;
  std::uint64_t probes = 0;              // moves of states along runs, and attempts at one
  std::uint64_t advances = 0;            // calls of `advance` that moved a state
  std::uint64_t skipped = 0;             // states passed over, with repeats
  std::uint64_t transient = 0;           // states that were expanded as roots, but not stored
  std::uint64_t eared_roots = 0;         // those that had an ear dropped
  std::uint64_t eared_forced_roots = 0;  // and have one successor besides
  std::uint64_t runs = 0;                // targets that were moved along a run
  std::uint64_t remembered_runs = 0;     // those whose end was found in the table
  std::uint64_t rhombus_arcs = 0;        // computed in search of rhombi
  std::uint64_t spared_arcs = 0;         // by those

  static constexpr std::array kFields{&SearchStatistics::stored,
                                      &SearchStatistics::reduced_arcs,
                                      &SearchStatistics::roots,
                                      &SearchStatistics::arcs,
                                      &SearchStatistics::forced_roots,
                                      &SearchStatistics::terminal,
                                      &SearchStatistics::deadlocks,
                                      &SearchStatistics::probes,
                                      &SearchStatistics::advances,
                                      &SearchStatistics::skipped,
                                      &SearchStatistics::transient,
                                      &SearchStatistics::eared_roots,
                                      &SearchStatistics::eared_forced_roots,
                                      &SearchStatistics::runs,
                                      &SearchStatistics::remembered_runs,
                                      &SearchStatistics::rhombus_arcs,
                                      &SearchStatistics::spared_arcs};

  SearchStatistics& operator+=(const SearchStatistics& other) {
    for (const auto field : kFields) this->*field += other.*field;
    return *this;
  }
  friend SearchStatistics operator-(SearchStatistics a, const SearchStatistics& b) {
    for (const auto field : kFields) a.*field -= b.*field;
    return a;
  }
};

// Reduced arcs, for consecutive roots. One root's arcs may come in several calls.
struct Reduced {
  Words targets;
  std::span<const Successors::Piece> pieces;
  const std::uint8_t* transient = nullptr;  // by target, if any is: expand it without storing it
  bool may_repeat = false;                  // a root may have one target twice
  bool unrepeatable =
      false;  // these arcs depend on what the worker did before, so they cannot be computed again
};

// What has been met since the search began.
struct Sketches {
  Sketch advanced;  // the states that were advanced
  Sketch run_ends;
  Sketch transients;

  void merge(const Sketches& other) {
    advanced.merge(other.advanced);
    run_ends.merge(other.run_ends);
    transients.merge(other.transients);
  }
};

class Reducer {
 public:
  using Sink = std::function<void(const Reduced&)>;

  virtual ~Reducer() = default;
  virtual void reduce(Words roots, const ReductionConfig& reduction, const Sink& sink) = 0;

  // Called while no worker runs, before the statistics are taken away.
  virtual void end_level() {}

  SearchStatistics statistics;
  Sketches seen;
  State deadlock;  // the first root that had no successor
  State eared;     // the first that had an ear dropped

 protected:
  // `only` is read if `successors` is 1.
  template <class Width>
  void count_root(const Word* root, std::uint64_t successors, const Word* only, Width words) {
    ++statistics.roots;
    statistics.arcs += successors;
    statistics.forced_roots += successors == 1 ? 1 : 0;
    if (successors == 1 && same_state(root, only, words)) [[unlikely]]
      ++statistics.terminal;
    if (successors == 0 && statistics.deadlocks++ == 0 && deadlock.empty()) [[unlikely]]
      deadlock.assign(root, root + words);
  }

  void count_ear(const Word* root, std::uint64_t successors, std::size_t words) {
    ++statistics.eared_roots;
    statistics.eared_forced_roots += successors == 1 ? 1 : 0;
    if (eared.empty()) eared.assign(root, root + words);
  }
};

struct PaperConfig {
  bool branching = false;
  std::size_t scratch_states = 0;
  std::function<bool(const Word*)> preserved;  // may miss a state, which is then skipped once more
};

std::unique_ptr<Reducer> make_paper_reducer(Stepper& stepper, PaperConfig config, const Meter& meter,
                                            const Halt& halt);

}  // namespace lockstep
