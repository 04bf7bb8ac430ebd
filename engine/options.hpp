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
#include "engine/tuning.hpp"

namespace lockstep {

class Cluster;

enum class Reduce : std::uint8_t { automatic, none, paper, paper_offline };
enum class EngineChoice : std::uint8_t { automatic, explicit_states, bdd, sat };
enum class Fairness : std::uint8_t { none, strong };

struct Progress {
  std::string task;  // the properties being decided; empty for `explore`
  const char* phase = "";
  std::uint64_t states_stored = 0;
  std::uint64_t states_expanded = 0;
  std::uint64_t depth = 0;
  std::uint64_t resident_bytes = 0;
  std::uint64_t disk_bytes = 0;
  std::string rivals;  // the other engines at work, each with its depth
};

struct Options {
  EngineChoice engine = EngineChoice::explicit_states;
  bool cross_check = false;
  Reduce reduce = Reduce::automatic;
  std::optional<Ears> ears;  // default: the model's
  Fairness fairness = Fairness::none;

  unsigned threads = 1;
  std::uint64_t memory = UINT64_MAX;  // a cap on the resident memory of the whole process
  std::filesystem::path spill_dir;    // empty: never spill
  std::optional<std::chrono::steady_clock::time_point> deadline;
  const std::atomic<bool>* interrupt = nullptr;
  const Halt* parent = nullptr;  // the run pauses and stops with this flag
  Cluster* cluster = nullptr;    // of two ranks or more, which all make the same call; for the pipeline only

  std::filesystem::path checkpoint_dir;  // empty: write none
  std::filesystem::path resume_dir;      // empty: start afresh
  bool resume_if_saved = false;          // a `resume_dir` without a checkpoint is no error
  std::chrono::duration<double> checkpoint_interval{600};
  const std::atomic<unsigned>* save_requests = nullptr;  // each change asks for a checkpoint
  std::map<std::string, std::string> identity;           // what else a resumed run must share, such as `-D N`

  std::function<void(const Progress&)> progress;  // called a few times a second, from another thread

  // Called on the caller's thread as soon as a property has its verdict and evidence, and when a fault is
  // found.
  std::function<void(std::size_t index, const PropertyResult&)> on_verdict;
  std::function<void(const FaultReport&)> on_fault;

  Tuning tuning;
};

// The engine that works on the caller's thread.
inline EngineKind lead_for(const Options& options) {
  if (options.engine == EngineChoice::sat)
    return options.tuning.bmc_leads ? EngineKind::bmc : EngineKind::ic3;
  return options.engine == EngineChoice::bdd ? EngineKind::bdd : EngineKind::explicit_states;
}

}  // namespace lockstep
