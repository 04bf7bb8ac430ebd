// Everything that a caller can choose about a run.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "engine/results.hpp"

namespace lockstep {

enum class Reduce : std::uint8_t { automatic, none, paper, paper_offline };
enum class Fairness : std::uint8_t { none, strong };

struct Progress {
  std::string task;  // the properties being decided; empty for `explore`
  const char* phase = "";
  std::uint64_t states_stored = 0;
  std::uint64_t states_expanded = 0;
  std::uint64_t depth = 0;
  std::uint64_t resident_bytes = 0;
  std::uint64_t disk_bytes = 0;
};

// Thresholds that no verdict depends on. Tests shrink them, so that small models take the large paths.
struct Tuning {
  std::optional<unsigned> shard_bits;    // default: from the state width and the threads
  std::size_t batch_states = 8192;       // at most, in one worklist batch
  std::size_t narrow_frontier = 128;     // a smaller level runs on one thread
  std::size_t guard_window = 20000;      // work between two decisions of the guard
  unsigned sample_bits = 7;              // a long run stops at one state in 2^this
  std::size_t paper_scratch = 1U << 16;  // states that the paper's rule remembers from one root
  std::size_t sweep_allowance = 6;       // passes over the arcs before the checker inverts them
  std::size_t long_list = 6;             // a successor list of this length is shared, or else computed again
  std::size_t brief_history = 1U << 20;  // bytes of predecessors that a first search may keep for a trace
  std::size_t fold_above_bits = 128;     // wider states are tree-compressed
  double first_turn = 0.25;              // seconds after which waiting properties first get a short try
  std::size_t many_invariants = 32;      // from so many waiting, each counterexample is tried on them all
  std::optional<std::size_t> state_bytes;   // memory for the visited set before it spills
  std::optional<std::size_t> queue_bytes;   // the same for the worklist and for trace records
  std::optional<std::size_t> arc_bytes;     // the same for arcs
  bool recompute_arcs = true;               // where that is cheap, instead of spilling them
  bool branching_condition = true;          // false is unsound; it shows that the tests would notice
  std::function<bool()> refuse_allocation;  // fault injection; called from any thread
  std::function<bool()> refuse_write;
};

struct Options {
  Reduce reduce = Reduce::automatic;
  std::optional<Ears> ears;  // default: the model's
  Fairness fairness = Fairness::none;

  unsigned threads = 1;
  std::uint64_t memory = UINT64_MAX;  // a cap on the resident memory of the whole process
  std::filesystem::path spill_dir;    // empty: never spill
  std::optional<std::chrono::steady_clock::time_point> deadline;
  const std::atomic<bool>* interrupt = nullptr;

  std::filesystem::path checkpoint_dir;  // empty: write none
  std::filesystem::path resume_dir;      // empty: start afresh
  std::chrono::duration<double> checkpoint_interval{600};
  std::map<std::string, std::string> identity;  // what else a resumed run must share, such as `-D N`

  std::function<void(const Progress&)> progress;  // called a few times a second, from another thread

  // Called on the caller's thread as soon as a property has its verdict and evidence, and when a fault is
  // found.
  std::function<void(std::size_t index, const PropertyResult&)> on_verdict;
  std::function<void(const FaultReport&)> on_fault;

  Tuning tuning;
};

}  // namespace lockstep
